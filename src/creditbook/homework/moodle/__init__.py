"""Writes marks and feedback in the forms that Moodle's assignment module takes back."""

"""The package that the site carries: its sources, those without solutions, and its archives."""

"""A whole tape of loans at once: its stages, allowances, capital and tail."""

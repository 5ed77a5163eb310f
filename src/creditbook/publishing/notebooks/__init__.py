"""Exports the pages as notebooks, which install the package and keep their prose true."""

"""Lookup tables of β with a checked error."""

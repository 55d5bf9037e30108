"""Sweeps: labelled grids of results, in memory, lazy, or on disk."""

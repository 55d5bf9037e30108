"""Batch files: one crack a row in, the same rows with β, K and status out."""

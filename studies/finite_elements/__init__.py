"""A plane-elasticity solver and the reference tables it computes. See docs/reference-data.md."""

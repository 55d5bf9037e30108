"""3-D elasticity for elliptical fronts, and the fits of `fit="elasticity"` that are made from it."""

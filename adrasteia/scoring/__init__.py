"""Background frequencies, the normal model, E-values and matrices."""

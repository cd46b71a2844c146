"""Gaussian lower bounds that are not the paper's. Their proofs are sketches, not peer reviewed."""

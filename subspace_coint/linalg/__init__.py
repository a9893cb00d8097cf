"""Linear algebra on stacks: R factors, canonical correlations, recursions and angles."""

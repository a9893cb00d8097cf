"""Subspace estimators, the choice of their horizons and order, and their rank tests."""

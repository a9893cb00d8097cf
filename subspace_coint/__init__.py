"""Cointegration by subspace, likelihood and nonparametric methods, on one kernel."""

__version__ = "0.1.0"

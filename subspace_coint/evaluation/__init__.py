"""Designs, measures, Monte Carlo studies and backtests."""

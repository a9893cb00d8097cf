"""Figures fit to print. Matplotlib is loaded only when one is drawn, and pyplot never."""

"""Capacitated clustering with outliers (Dabas, Gupta and Inamdar)."""

"""Capacitated clustering on arrays. Knows no polygon, file or window."""

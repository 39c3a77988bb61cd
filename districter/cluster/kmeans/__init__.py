"""Balanced k-means and k-median: Lloyd's method, with restarts."""

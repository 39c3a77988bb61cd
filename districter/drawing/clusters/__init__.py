"""Clusters: connected sets of whole groups that hold a whole number of districts."""

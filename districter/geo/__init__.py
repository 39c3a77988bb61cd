"""Blocks: ids, population, positions, projection and adjacency."""

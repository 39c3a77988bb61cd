"""Choosing sites, such as polling places or schools, and giving each its blocks."""

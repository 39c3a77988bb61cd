"""Changing a plan that exists."""

"""Districter in the system's menu, with its icon and its project files."""

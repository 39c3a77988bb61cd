"""The default siting solver: local search over the exact assignment."""

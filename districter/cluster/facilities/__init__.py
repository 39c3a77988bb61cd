"""What the solvers that open some of many candidate sites share."""

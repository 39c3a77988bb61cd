"""The figures by which a plan is judged."""

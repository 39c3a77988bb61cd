"""Files of shapes or points."""

"""Which units touch, and which are linked although they do not."""

"""What the columns of a table hold: counts, labels and codes for no value."""

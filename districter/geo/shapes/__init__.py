"""Many shapes in little memory, and quick passes over all their vertices."""

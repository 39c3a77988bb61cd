"""Plans: which district each block is in, and how good that is."""

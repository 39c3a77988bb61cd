"""A lower bound on the k-means cost of every balanced plan. docs/certificate.md has the proof."""

"""What comes with the blocks: streets, communities, homes and candidate sites."""

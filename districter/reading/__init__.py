"""From users' files to blocks and plans."""

"""One module per sub-command, each holding a click command of its own name."""

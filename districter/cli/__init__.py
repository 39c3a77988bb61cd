"""The `districter` command. Its modules import the engine late, so that `--help` is instant."""

"""`python -m districter` is the `districter` command."""

from districter.cli.main import main

main()

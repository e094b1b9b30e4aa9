"""`python -m solver` is the `relief` command."""

from solver.cli import main

main()

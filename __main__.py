"""Lets `python -m routeproof` stand for the `routeproof` command."""

from .cli.main import main

if __name__ == "__main__":
    main()

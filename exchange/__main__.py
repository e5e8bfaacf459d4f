"""`python -m exchange`."""

from exchange.cli.main import main

main()

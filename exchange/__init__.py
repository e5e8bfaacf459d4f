"""A Nasdaq equities venue simulator. The supported Python API is `exchange.testing`."""

from tests.cli.conftest import exchange

__all__ = ["exchange"]

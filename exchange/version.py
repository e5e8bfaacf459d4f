"""Which release this is, and whether its hot modules are compiled."""

from importlib.metadata import version
from importlib.util import find_spec


def release() -> str:
    return version("exchange-simulator")


def build() -> str:
    spec = find_spec("exchange.model.order")
    return "pure Python" if spec and str(spec.origin).endswith(".py") else "compiled"

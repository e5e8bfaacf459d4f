"""Market data and simulated flow: the `[itch]`, `[flow]` and `[replay]` tables."""

from exchange.model.settings.fields import Table


class ItchSettings(Table):
    """The feed's transports."""


class FlowSettings(Table):
    """Background traders."""


class ReplaySettings(Table):
    """A recording that drives the book."""

"""The controls of Equity 6 Section 5: the `risk` table of a firm or a session."""

from exchange.model.settings.fields import Table


class RiskSettings(Table):
    """One firm's or session's controls."""

"""The risk gateway: the controls of Equity 6 Section 5."""

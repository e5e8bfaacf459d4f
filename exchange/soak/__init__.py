"""Soak and load tests."""

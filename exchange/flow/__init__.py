"""Simulated traders and recorded flow."""

"""Prices, time, orders, commands, events and settings."""

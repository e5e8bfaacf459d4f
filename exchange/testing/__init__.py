"""The supported Python API: a venue for your own tests, and a client for its control API."""

from exchange.testing.control import ControlClient, ControlError
from exchange.testing.launcher import RunningVenue, StartError, start_venue

__all__ = ["ControlClient", "ControlError", "RunningVenue", "StartError", "start_venue"]

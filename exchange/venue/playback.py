"""Applying inputs to a venue: one at a time as they come, or a journal's after a snapshot."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Final

import structlog

from exchange.model.errors import UserError
from exchange.model.log import Log
from exchange.model.settings.root import Settings
from exchange.venue.controls import carry_out
from exchange.venue.inputs import Control, Input, Received, Restarted
from exchange.venue.journal import JournalReader
from exchange.venue.snapshot import Snapshot
from exchange.venue.stored import read_securities, store_settings
from exchange.venue.venue import Venue, restore_venue

log: Final = structlog.get_logger()


def step(venue: Venue, record: Input) -> dict[str, Any] | None:
    """Gives a Control's answer. A bug of ours is logged, and costs no more than this one input."""
    try:
        venue.before(record)
        try:
            if isinstance(record, Control):
                return carry_out(venue, record)
            venue.apply(record)
        finally:
            venue.after()
    except Exception as error:
        refusal = isinstance(error, UserError) and isinstance(record, Control)
        if refusal or isinstance(error, OSError) or venue.desk.raise_errors:
            raise
        log.error("internal error", input=type(record).__name__, exc_info=error)
        venue.desk.readers.counts.errors += 1
        if isinstance(record, Received):  # the rest of its bytes were not read
            venue.acceptor.logout_all("internal error in the venue: log on again")
        if isinstance(record, Control):
            raise InternalError(repr(error)) from error
    return None


class InternalError(Exception):
    """A control call met a bug of ours, which is in the log."""


def play_journal(
    snapshot: Snapshot, logs: dict[str, Log], reader: JournalReader, given: Settings | None = None
) -> Venue:
    """`given` stands in for stored settings that equal it, since it alone has the passwords."""

    def settings(stored: dict[str, Any]) -> Settings:
        same = given is not None and store_settings(given) == stored
        return given if given is not None and same else Settings.model_validate(stored)

    securities = read_securities(snapshot.securities)
    with _silence():
        venue = restore_venue(settings(snapshot.settings), securities, logs, snapshot.state)
        for record in reader.records():
            if isinstance(record, Restarted) and record.settings is not None:
                venue = reconfigure(venue, settings(record.settings))
            with suppress(UserError, InternalError):
                step(venue, record)
            venue.acceptor.drain()
    return venue


def reconfigure(venue: Venue, settings: Settings) -> Venue:
    fresh = restore_venue(settings, venue.securities, venue.logs, venue.save())
    if settings.clock.speed != venue.settings.clock.speed:
        fresh.clock.set(fresh.target, fresh.wall, settings.clock.speed)
    return fresh


@contextmanager
def _silence() -> Iterator[None]:
    """What a replay would log was logged the first time."""

    def drop(*_: Any) -> Any:
        raise structlog.DropEvent

    processors = structlog.get_config()["processors"]
    processors.insert(0, drop)
    try:
        yield
    finally:
        processors.remove(drop)

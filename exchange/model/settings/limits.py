"""What one client may ask of the FIX port: the `[limits]` table."""

from pydantic import Field

from exchange.model.settings.fields import Table


class Limits(Table):
    connections: int = Field(default=2_000, ge=1)
    unsent_bytes: int = Field(default=64 * 1024 * 1024, ge=65_536)  # past this, a reader is dropped

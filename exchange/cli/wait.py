"""`exchange wait`: block until a venue is ready. It is also the container's health check."""

import http.client
import time
from typing import Annotated, Final
from urllib.parse import urlsplit

import typer

from exchange.cli import options
from exchange.cli.remote import control_url
from exchange.model.errors import UserError

RETRY_S: Final = 0.05
ATTEMPT_S: Final = 2.0


def wait(
    url: options.Url = "",
    timeout: Annotated[float, typer.Option(min=0, help="Seconds before giving up.")] = 30,
) -> None:
    """Wait until a venue is ready. Exits with 1 if it is not ready in time."""
    url = control_url(url)
    deadline = time.monotonic() + timeout
    while problem := _problem(url):
        if time.monotonic() >= deadline:
            typer.echo(f"error: no venue was ready at {url} in {timeout:g} s: {problem}", err=True)
            raise typer.Exit(1)
        time.sleep(RETRY_S)


def _problem(url: str) -> str:
    try:
        parts = urlsplit(url)
        kind = (
            http.client.HTTPSConnection if parts.scheme == "https" else http.client.HTTPConnection
        )
        connection = kind(parts.hostname or "", parts.port, timeout=ATTEMPT_S)
    except (ValueError, http.client.InvalidURL):
        raise UserError(f"{url!r} is not an address such as http://127.0.0.1:9880") from None
    try:
        connection.request("GET", parts.path + "/healthz")
        status = connection.getresponse().status
        return "" if status == http.client.OK else f"it answered {status}"
    except (OSError, http.client.HTTPException) as error:
        return str(error) or type(error).__name__
    finally:
        connection.close()

"""`exchange init`: files to start from. It overwrites nothing."""

import shlex
from pathlib import Path
from typing import Annotated, Final

import typer

from exchange.model.bundled import bundled
from exchange.model.errors import UserError

FILES: Final = ("exchange.toml", "securities.csv")


def init(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write them.")] = Path(),
) -> None:
    """Write a commented exchange.toml and a securities.csv to start from."""
    missing = [name for name in FILES if not (folder / name).exists()]
    if not missing:
        raise UserError(f"{folder / FILES[0]} and {FILES[1]} exist already: name another folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in missing:
            with (folder / name).open("xb") as file:
                file.write(bundled("config", name).read_bytes())
    except OSError as error:
        raise UserError(f"cannot write {error.filename or folder}: {error.strerror}") from None
    for name in FILES:
        typer.echo(f"Wrote {folder / name}" if name in missing else f"Kept your {folder / name}")
    typer.echo(f"Next: exchange serve --config {shlex.quote(str(folder / FILES[0]))}")

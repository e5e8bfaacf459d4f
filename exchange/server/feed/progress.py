"""A replay's progress bar, on standard error when that is a terminal."""

import asyncio
import sys
from collections.abc import Callable
from typing import Any, Final

REFRESH_S: Final = 0.25


async def show_replay_progress(progress: Callable[[], dict[str, Any]]) -> None:
    """Run as a task, with `Replay.progress` of the venue's present replay. Cancel it to stop."""
    if not sys.stderr.isatty():
        return
    from rich import progress as bars  # slow to import, and a venue in CI has no terminal
    from rich.console import Console

    bar = bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TextColumn("{task.fields[messages]:,} messages"),
        bars.TimeRemainingColumn(),
        console=Console(stderr=True),
        auto_refresh=False,
        redirect_stdout=False,  # the ready line stays on standard output
    )
    state = progress()
    task = bar.add_task(f"Replaying {state['file']}", total=state["bytes_total"], messages=0)
    with bar:
        while True:
            state = progress()
            bar.update(
                task, completed=state["bytes_read"], messages=state["messages"], refresh=True
            )
            if state["finished"]:
                return
            await asyncio.sleep(REFRESH_S)

"""Looks at memory as a snapshot's forked process does."""

import os
from contextlib import contextmanager


@contextmanager
def later_in_a_fork(work):
    """Forks now. Calling what it gives runs `work` in the child, and returns its bytes."""
    (wait, go), (hear, say) = os.pipe(), os.pipe()
    child = os.fork()
    if not child:
        try:
            os.close(go)
            if os.read(wait, 1):
                with open(say, "wb") as answer:
                    answer.write(work())
        finally:
            os._exit(0)
    del work
    os.close(wait)
    os.close(say)
    try:
        with open(go, "wb", 0) as start, open(hear, "rb") as answer:
            yield lambda: start.write(b"!") and answer.read()
    finally:
        os.kill(child, 9)
        os.waitpid(child, 0)

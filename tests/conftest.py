from contextlib import ExitStack

import pytest

from tests.support.rig import Rig


@pytest.fixture
def make_rig():
    """Rig(config, securities), closed after the test."""
    with ExitStack() as stack:
        yield lambda *args, **named: stack.enter_context(Rig(*args, **named))


@pytest.fixture
def rig(make_rig):
    return make_rig()

import pytest

from tests.support.quickfix_tour import serve


@pytest.fixture(scope="package")
def served(tmp_path_factory):
    with serve(tmp_path_factory.mktemp("venue")) as venue:
        yield venue


@pytest.fixture
def venue(served):
    served.control.reset()
    return served

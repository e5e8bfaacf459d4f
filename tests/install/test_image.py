"""`make image-test`: the real Dockerfile is built, started, traded with and stopped."""

import json
import shutil
import subprocess
from contextlib import contextmanager

import httpx
import pytest

from tests.install.engines import engine
from tests.install.trade import trade
from tests.support.client import connect

pytestmark = pytest.mark.timeout(2400)


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    folder = tmp_path_factory.mktemp("image")
    built = engine(folder)
    try:
        built.build()
        yield built
    finally:
        built.remove()
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def running(image):
    """Gives the ready line, and requires a clean stop."""
    log = image.folder / "venue.log"
    with log.open("wb") as file, image.start(file) as process:
        try:
            line = process.stdout.readline()
            assert line, log.read_text()
            yield json.loads(line)
        finally:
            if process.poll() is None:
                image.stop(process)
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()
    assert process.returncode == 0, log.read_text()
    assert "Traceback" not in log.read_text()


def executed(image, ready):
    headers = {"Authorization": f"Bearer {ready['token']}"} if "token" in ready else {}
    address = f"http://127.0.0.1:{image.port('http')}/api/firms/TEST/risk"
    return httpx.get(address, headers=headers, trust_env=False).json()["exposure"]["executed"]


def test_it_trades_stops_cleanly_and_keeps_its_day(image):
    image.create()
    with running(image) as ready:
        trade(image.port("fix"))
        traded = executed(image, ready)
        assert float(traded) > 0
        watcher = connect(image.port("fix"), "WATCHER")
    assert [message[35] for message in watcher.receive()] == ["5"]
    with running(image) as ready:
        assert executed(image, ready) == traded


def test_it_is_not_root_and_its_health_check_passes(image):
    image.create()
    kind, *check = image.config["Healthcheck"]["Test"]
    assert kind == "CMD"
    with running(image):
        assert image.run("id", "-u") == "10001"
        image.run(*check)


def test_it_runs_compiled_code(image):
    image.create()
    with running(image):
        assert "compiled" in image.run("exchange", "--version")

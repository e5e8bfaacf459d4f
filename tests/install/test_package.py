"""Installed outside the checkout, from a wheel and from a git URL, the product runs."""

import json
import os
import shutil
import signal
import subprocess
import sys
import zipfile

import httpx
import pytest

from tests.install.engines import ROOT, download, output
from tests.install.trade import trade

pytestmark = pytest.mark.timeout(1200)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """What a commit of the work tree would hold, so that nothing is built in the checkout."""
    copy = tmp_path_factory.mktemp("source") / "exchange"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".git", ".venv", ".*_cache"))
    git = ["git", "-C", copy, "-c", "user.name=test", "-c", "user.email=test@example.com"]
    output(*git, "init")
    output(*git, "add", ".")
    output(*git, "commit", "--no-gpg-sign", "--no-verify", "-m", "Test")
    output(*git, "clean", "-dfX")
    return copy


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    """Built by way of the source distribution, so that it is tested too."""
    folder = tmp_path_factory.mktemp("dist")
    download(sys.executable, "-m", "build", "--outdir", folder, source)
    return next(folder.glob("*.whl"))


def test_the_wheel_carries_every_file_of_the_product(source, wheel):
    tracked = output("git", "-C", source, "ls-files", "exchange", "config", "fix_specs").split()
    expected = {"exchange/" + name.removeprefix("exchange/") for name in tracked}
    with zipfile.ZipFile(wheel) as archive:
        assert expected - set(archive.namelist()) == set()


@pytest.mark.parametrize(("origin", "compiler"), [("wheel", True), ("git", True), ("git", False)])
def test_it_installs_and_serves(origin, compiler, request, source, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in list(os.environ):
        if name.startswith(("EXCHANGE_", "PYTHONPATH")):
            monkeypatch.delenv(name)
    package = request.getfixturevalue("wheel") if origin == "wheel" else f"git+{source.as_uri()}"
    if not compiler:
        monkeypatch.setenv("CC", "/no/such/compiler")
    output(sys.executable, "-m", "venv", "venv")
    download("venv/bin/pip", "install", "-c", source / "constraints.txt", package)

    build = "compiled" if compiler else "pure Python"
    assert build in output("venv/bin/exchange", "--version")
    output("venv/bin/exchange", "init")
    assert "is valid" in output("venv/bin/exchange", "check", "exchange.toml")
    command = ["venv/bin/exchange", "serve", "--fix-port=0", "--itch-port=0", "--http-port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as venue:
        try:
            ready = json.loads(venue.stdout.readline())
            trade(ready["fix"])
            console = httpx.get(f"http://127.0.0.1:{ready['http']}/", trust_env=False)
            assert "<html" in console.text
            venue.send_signal(signal.SIGTERM)
            assert venue.wait(30) == 0
        finally:
            venue.kill()

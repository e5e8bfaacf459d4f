import sys

import pytest

from exchange.cli.main import main


@pytest.fixture
def exchange(monkeypatch, capsys):
    """Runs a command in this process, and gives its exit code, output and errors."""

    def run(*args):
        monkeypatch.setattr(sys, "argv", ["exchange", *map(str, args)])
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            main()
        return (ended.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def venue(exchange_venue, monkeypatch):
    monkeypatch.setenv("EXCHANGE_FIX_PORT", str(exchange_venue.fix_port))
    monkeypatch.setenv("EXCHANGE_HTTP_PORT", str(exchange_venue.http_port))
    return exchange_venue

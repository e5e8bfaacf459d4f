"""QuickFIX's acceptance scripts, played against a running venue."""

import subprocess
import sys
from pathlib import Path

import pytest

from exchange.testing import start_venue


def test_every_session_script_passes(tmp_path):
    shared = Path(__file__).resolve().parents[3] / "shared"
    if not shared.is_dir():
        pytest.skip("the session scripts are not here")
    player = shared / "yardstick" / "session_scripts.py"
    command = [sys.executable, player, shared / "data" / "session-scripts-fix42"]
    dictionary = shared / "data" / "fix-dictionaries" / "FIX42.xml"
    config = tmp_path / "venue.toml"
    written = subprocess.check_output([*command, "--dictionary", dictionary, "--print-config"])
    config.write_bytes(written)
    with start_venue(config) as venue:
        port = ["--port", str(venue.fix_port)]
        played = subprocess.run([*command, *port], capture_output=True, text=True)
        assert "internal error" not in venue.log()
    assert played.stdout == "58 of 58 session scripts pass\n"

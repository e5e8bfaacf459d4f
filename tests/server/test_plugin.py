import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
USERS_TESTS = """
import asyncio
import pytest

@pytest.mark.parametrize("attempt", range(3))
def test_each_test_has_a_clean_market(exchange_venue, attempt):
    control = exchange_venue.control
    assert (control.book("ONLY")["bids"], control.clock()["time"]) == ([], "11:00:00")
    control.enter("buy", 100, "ONLY", "5.00")
    control.advance(seconds=5)

@pytest.mark.asyncio
async def test_with_asyncio(exchange_venue):
    _, writer = await asyncio.open_connection(exchange_venue.host, exchange_venue.fix_port)
    writer.close()
    assert (await asyncio.to_thread(exchange_venue.control.clock))["speed"] == 0
"""


def run_pytest(folder, *args):
    command = [sys.executable, "-m", "pytest", "-q", *args]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout


def test_a_users_suite_under_xdist_with_its_own_configuration(tmp_path):
    (tmp_path / "pytest.ini").write_text(
        "[pytest]\nexchange_config = venue.toml\nexchange_args = --start 11:00:00"
    )
    (tmp_path / "venue.toml").write_text('venue.securities = "s.csv"')
    (tmp_path / "s.csv").write_text("symbol,prev_close\nONLY,5.00")
    (tmp_path / "test_mine.py").write_text(USERS_TESTS)
    assert "4 passed" in run_pytest(tmp_path, "-n", "2")


def test_the_readmes_test_passes(tmp_path):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    (tmp_path / "test_readme.py").write_text(code)
    assert "1 passed" in run_pytest(tmp_path)

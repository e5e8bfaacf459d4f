"""Starting Chromium, and reading the console as a person would."""

import os
import shutil
import time

NO_CHROMIUM = "no Chromium: put it on PATH, or set EXCHANGE_CHROMIUM to its executable"
_NAMES = ("chromium", "chromium-browser", "google-chrome")
_OFFLINE = "background-networking component-update sync quic gpu"
_WAIT_S = 20
_CELLS = """rows => rows.map(row => [...row.cells].map(cell => cell.textContent))
    .filter(cells => cells.some(Boolean))"""


def find_chromium():
    return os.environ.get("EXCHANGE_CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), "")


def launch(playwright):
    flags = [f"--disable-{feature}" for feature in _OFFLINE.split()]
    return playwright.chromium.launch(executable_path=find_chromium(), args=flags)


def panel(page, title):
    return page.locator(f'section[aria-label="{title}"]:visible')


def rows(page, table):
    return page.locator(f'table[aria-label="{table}"]:visible tbody tr')


def expect_rows(page, table, expected, columns=slice(None)):
    """Waits until the table's rows that are not blank read as `expected` in these columns."""
    deadline = time.monotonic() + _WAIT_S
    while True:
        found = [cells[columns] for cells in rows(page, table).evaluate_all(_CELLS)]
        if found == expected or time.monotonic() > deadline:
            break
        page.wait_for_timeout(150)
    assert found == expected, f"{table} reads {found}"


def figure(box, label):
    return box.locator(f'dt:text-is("{label}") + dd')


def submit(page, title, button, fields=None):
    """Fills in a form by its labels and presses a button. Returns where the outcome appears."""
    box = panel(page, title)
    for label, value in (fields or {}).items():
        field = box.get_by_label(label, exact=True)
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(value)
        else:
            field.fill(value)
    box.get_by_role("button", name=button, exact=True).click()
    return box.locator("output")

"""Compiles the hot modules when build_backend.py says so, and bundles `fix_specs/` and `config/`.

All else is in pyproject.toml.
"""

import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

BUNDLED = ("fix_specs", "config")

# What an order passes through, by folder in exchange/.
HOT = {
    "model": "cause commands dice events faults log order price shared_bytes timers",
    "market": "bands book desk entry floor lifetime market matching pit pools profile ranks "
    "repricing requests saving schedule tape watch kinds/*",
    "risk": "*",
    "fix": "acceptor codec conduct conversation gap link marketdata message screen session store "
    "validation",
    "fix/orders": "dialect echo gateway inet port reader reports text",
    "itch": "encoder feed stream",
    "flow": "crowd",
    "venue": "clock desk fills history inboxes journal orders playback readers rows sequencer "
    "venue",
    "server": "engine meter polling",
}
# Each has a C file beside it, which takes its place.
IN_C = ("exchange.fix.wire", "exchange.venue.client_ids")
DIRECT_CALLS = ["-fvisibility=hidden", "-fno-plt"]  # between modules, and into Python


class BuildWithBundledFiles(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:  # a checkout reads them where they are
            for folder in BUNDLED:
                self.copy_tree(folder, str(Path(self.build_lib, "exchange", folder)))


class BuildOnEveryCore(build_ext):
    """setuptools would compile the files of one extension one after another."""

    def build_extensions(self) -> None:
        compile_all = self.compiler.compile

        def side_by_side(sources: list[str], **options: Any) -> list[str]:
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                return list(pool.map(lambda source: compile_all([source], **options)[0], sources))

        self.compiler.compile = side_by_side
        super().build_extensions()


def hot_modules(scratch: str) -> list[Extension]:
    from mypyc.build import mypycify

    paths = [
        path.as_posix()
        for folder, names in HOT.items()
        for name in names.split()
        for path in sorted(Path("exchange", folder).glob(f"{name}.py"))
        if path.stem != "__init__"
    ]
    options = ["--config-file=", f"--cache-dir={os.devnull}", "--follow-imports=silent"]
    extensions = mypycify(
        [*options, *paths],
        opt_level="2",
        debug_level="0",
        multi_file=True,
        group_name="exchange.hot",
        target_dir=scratch,
    )
    for extension in extensions:
        extension.include_dirs.append(f"{scratch}/exchange")  # where mypyc puts its headers
        extension.extra_compile_args = [*extension.extra_compile_args, *DIRECT_CALLS]
        if extension.name.endswith("__mypyc"):  # the others only import from it
            extension.extra_compile_args += ["-include", "exchange/cold_paths.h"]
    twins = [
        Extension(name, [f"{name.replace('.', '/')}.c"], extra_compile_args=["-O3", *DIRECT_CALLS])
        for name in IN_C
    ]
    return [*twins, *extensions]


# Each build has a folder of its own, so nothing of an earlier one can reach the wheel.
with tempfile.TemporaryDirectory(prefix="exchange-build-") as scratch:
    setup(
        cmdclass={"build_py": BuildWithBundledFiles, "build_ext": BuildOnEveryCore},
        ext_modules=hot_modules(f"{scratch}/c") if os.environ.get("EXCHANGE_COMPILING") else [],
        options={"build": {"build_base": scratch}},
    )

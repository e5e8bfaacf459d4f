"""Puts `fix_specs/` and `config/` inside the built package. All else is in pyproject.toml."""

from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

BUNDLED = ("fix_specs", "config")


class BuildWithBundledFiles(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:  # a checkout reads them where they are
            for folder in BUNDLED:
                self.copy_tree(folder, str(Path(self.build_lib, "exchange", folder)))


setup(cmdclass={"build_py": BuildWithBundledFiles})

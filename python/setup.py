"""Puts libmdlz into the package: the one at $MDLZ_LIBRARY, or else a new build."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    from wheel.bdist_wheel import bdist_wheel

REPOSITORY = Path(__file__).resolve().parent.parent


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        with tempfile.TemporaryDirectory() as prefix:
            library = os.environ.get("MDLZ_LIBRARY") or build_library(prefix)
            shutil.copy(library, Path(self.build_lib, "mdlz", "libmdlz.so"))
        shutil.copy(REPOSITORY / "LICENSE", Path(self.build_lib, "mdlz"))
        if notices := os.environ.get("MDLZ_NOTICES"):
            shutil.copy(notices, Path(self.build_lib, "mdlz", "NOTICES"))


def build_library(prefix: str) -> str:
    if not shutil.which("go"):
        raise SystemExit("building mdlz needs Go and a C compiler; a release's wheel needs neither")
    subprocess.run(["sh", str(REPOSITORY / "bindings" / "build"), prefix], check=True)
    return str(next(Path(prefix, "lib").glob("libmdlz.*")))


class NativeDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class WheelForAnyPython(bdist_wheel):
    """The library is loaded with ctypes, so only the platform matters."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", os.environ.get("MDLZ_PLATFORM") or super().get_tag()[2]


setup(
    version=(REPOSITORY / "cmd" / "mdlz" / "VERSION").read_text().strip(),
    distclass=NativeDistribution,
    cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": WheelForAnyPython},
)

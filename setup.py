"""Compiles the hot modules with mypyc when a wheel is built, or leaves them as plain Python."""

import os
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, Extension, setup
from setuptools.errors import BaseError, CCompilerError

PACKAGE = Path("services/curbside")
# mypyc drops the options of a msgspec Struct, so no module that defines one is listed.
UNCOMPILED = ("__init__.py", "saved.py", "tape_entry.py")
HOT = [
    *(p for p in PACKAGE.glob("matcher/**/*.py") if p.name not in UNCOMPILED),
    PACKAGE / "rulebook/bands.py",
    PACKAGE / "replay/lockstep.py",
    PACKAGE / "replay/staging.py",
]


def can_compile() -> bool:
    """Build an empty extension, which needs both a C compiler and Python's headers."""
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "probe.c")
        source.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return 0; }\n")
        probe = Distribution({"ext_modules": [Extension("probe", [str(source)])]})
        build = probe.get_command_obj("build_ext")
        build.build_lib = build.build_temp = scratch
        try:
            probe.run_command("build_ext")
        except (BaseError, CCompilerError, OSError):
            print("No working C compiler: Curbside will run as plain Python.", file=sys.stderr)
            return False
    return True


def extensions() -> list[Extension]:
    if "bdist_wheel" not in sys.argv or os.environ.get("CURBSIDE_COMPILE") == "0":
        return []
    if not can_compile():
        return []
    from mypyc.build import mypycify

    # The build environment holds only msgspec; `make lint` checks the types in full.
    options = ["--ignore-missing-imports", "--follow-imports=silent"]
    return mypycify([*options, *sorted(map(str, HOT))], opt_level="2", group_name="curbside._core")


setup(ext_modules=extensions())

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
    *(PACKAGE / f"{name}.py" for name in ("rulebook/bands", "log/runner")),
    *(PACKAGE / f"gateway/{name}.py" for name in ("machine", "order_map")),
    *(PACKAGE / f"replay/{name}.py" for name in ("lockstep", "staging")),
    *(PACKAGE / f"replay/files/{name}.py" for name in ("clean", "json_lines", "lines", "merge")),
]
# Built apart, so that the schemas still import nothing of the exchange.
HOT_SCHEMAS = [Path(f"schemas/curbside_schemas/{name}.py") for name in ("times", "twins")]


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
    groups = [
        (sorted(map(str, HOT)), "curbside._core"),
        (sorted(map(str, HOT_SCHEMAS)), "curbside_schemas._core"),
    ]
    paths = [path for group, _ in groups for path in group]
    return mypycify([*options, *paths], opt_level="2", debug_level="0", separate=groups)


setup(ext_modules=extensions())

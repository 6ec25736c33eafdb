"""Compiles the hot modules with mypyc when a wheel is built, or leaves them as plain Python."""

import os
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, Extension, setup
from setuptools.errors import BaseError, CCompilerError

# mypyc drops the options of a msgspec Struct, so no module that defines one is listed.
UNCOMPILED = ("__init__.py", "saved.py", "tape_entry.py")
# Each group is one library, so a process loads only its own, and the schemas stand alone.
HOT = {
    "curbside._core": [
        "matcher/**/*", "rulebook/bands", "rulebook/rounding",
        "log/runner", "publisher/machine",
        "gateway/machine", "gateway/order_map", "tools/replay/lockstep", "tools/replay/staging",
        "tools/files/clean", "tools/files/json_lines", "tools/files/lines", "tools/files/merge",
    ],
    "curbside._gateway": [
        "gateway/access", "gateway/intake", "gateway/keys", "gateway/submission",
        "gateway/http/order_entry", "gateway/http/reading", "gateway/http/replies",
        "gateway/http/visibility",
    ],
    "curbside_schemas._core": ["times", "text_forms"],
}  # fmt: skip
ROOTS = {
    "curbside": Path("services/curbside"),
    "curbside_schemas": Path("schemas/curbside_schemas"),
}


def sources(group: str) -> list[str]:
    root = ROOTS[group.partition(".")[0]]
    found = [path for pattern in HOT[group] for path in root.glob(f"{pattern}.py")]
    return sorted(str(path) for path in found if path.name not in UNCOMPILED)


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
    groups = [(sources(group), group) for group in HOT]
    paths = [path for group, _ in groups for path in group]
    level = os.environ.get("CURBSIDE_OPTIMISE", "2")  # at 0 it builds much sooner, and runs slower
    return mypycify([*options, *paths], opt_level=level, debug_level="0", separate=groups)


setup(ext_modules=extensions())

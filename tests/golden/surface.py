"""The names that users' programs rely on, one a line. A later release may only add lines."""

import ast
import inspect
import json
import pkgutil
from importlib import import_module
from importlib.resources import files
from pathlib import Path

import msgspec
from typer.main import get_command

import curbside_schemas
from curbside.cli.main import app
from curbside.rulebook import firm_settings, reasons, settings

PUBLIC = {
    "curbside.client": None,
    "curbside.errors": None,
    "curbside.testing": None,
    "curbside.history.queries": ["HistoryQueries", "Query"],
    "curbside.outlets.opra.decode": ["decode_block"],
    "curbside.outlets.pcap": ["read_pcap"],
    "curbside.outlets.pitch.book": ["DepthBook"],
    "curbside.outlets.pitch.codec": ["decode_packet"],
    "curbside.outlets.wire": ["Malformed"],
} | {
    f"curbside_schemas.{module.name}": None
    for module in pkgutil.iter_modules(curbside_schemas.__path__)
    if module.name not in ("control", "fix_log", "statistics", "text_forms", "_core__mypyc")
}


def surface():
    return {*_commands(get_command(app), "curbside"), *_routes(), *_rulebook(), *_python()}


def _commands(command, name):
    yield name
    for param in command.params:
        yield from (f"{name} {option}" for option in param.opts)
    for word, child in getattr(command, "commands", {}).items():
        yield from _commands(child, f"{name} {word}")


def _routes():
    document = json.loads((Path(__file__).parents[2] / "schemas/json/openapi.json").read_bytes())
    for path, methods in document["paths"].items():
        for method, route in methods.items():
            yield f"{method} {path}"
            yield from (f"{method} {path} {each['name']}" for each in route.get("parameters", ()))


def _rulebook():
    yield from (f"reason {x.code}" for x in vars(reasons).values() if isinstance(x, reasons.Reason))
    for module in (settings, firm_settings):
        for name in _defined_in(module):
            keys = getattr(getattr(module, name), "__struct_fields__", ())
            yield from (f"setting {name}.{key}" for key in keys)


def _python():
    for path, names in PUBLIC.items():
        module = import_module(path)
        for name in names or getattr(module, "__all__", None) or _defined_in(module):
            if not name.startswith("_"):
                yield from _members(f"{path}.{name}", getattr(module, name))


def _defined_in(module):
    """From the source, since a constant or a union does not say where it was made."""
    package, _, name = module.__name__.rpartition(".")
    source = files(package) / f"{name}.py"  # beside the library, if the module is compiled
    for node in ast.parse(source.read_text()).body:
        match node:
            case ast.ClassDef(name=name) | ast.FunctionDef(name=name):
                yield name
            case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
                yield name


def _members(name, value):
    yield name
    if inspect.isroutine(value):
        yield from (f"{name}({each})" for each in inspect.signature(value).parameters)
    elif inspect.isclass(value) and issubclass(value, msgspec.Struct):
        yield from (f"{name}.{field}" for field in value.__struct_fields__)
    elif inspect.isclass(value):
        for member, each in vars(value).items():
            if member == "__init__" or not member.startswith("_"):
                yield from _members(f"{name}.{member}", each)

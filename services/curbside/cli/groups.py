"""Lets a command take a group of options as one dataclass. Typer reads only flat signatures."""

from collections.abc import Callable, Iterable
from dataclasses import is_dataclass
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import Any

Command = Callable[..., None]


def grouped(command: Command) -> Command:
    """Typer sees each dataclass parameter as that class's fields, in the same place."""
    own = signature(command).parameters.values()
    groups: dict[str, Any] = {
        each.name: each.annotation for each in own if is_dataclass(each.annotation)
    }

    @wraps(command)
    def flat(**options: Any) -> None:
        for name, group in groups.items():
            options[name] = group(
                **{each.name: options.pop(each.name) for each in _parameters(group)}
            )
        command(**options)

    spread = [_parameters(each.annotation) if each.name in groups else [each] for each in own]
    return with_parameters(flat, [parameter for each in spread for parameter in each])


def with_parameters(command: Command, parameters: Iterable[Parameter]) -> Command:
    """Declare what a command that takes `**options` is to be given."""
    named = [each.replace(kind=Parameter.KEYWORD_ONLY) for each in parameters]
    command.__signature__ = Signature(named)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in named}
    return command


def _parameters(group: type) -> list[Parameter]:
    return list(signature(group).parameters.values())

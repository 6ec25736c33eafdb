"""The settings under which `diff` reruns a log."""

from collections.abc import Set

from curbside.rulebook.config import make_rulebook
from curbside.rulebook.editions import Layer, Rulebook


def laid_over(own: Rulebook, given: Rulebook | None, as_of: str | None) -> Rulebook:
    """The log's settings under a file's, which may name another shipped rulebook."""
    if given is not None:
        if "rulebook" in given.layers[-1]:
            own = Rulebook([*given.layers[:-1], *_users_layers(own)])
        own = own.with_layer(given.layers[-1])
    return own if as_of is None else own.with_layer({"rules_as_of": as_of})


def _users_layers(rulebook: Rulebook) -> list[Layer]:
    """A log that `diff` kept has more than one."""
    names = [layer["rulebook"] for layer in rulebook.layers if "rulebook" in layer]
    shipped = make_rulebook({"rulebook": names[-1]} if names else {}).layers[:-1]
    return rulebook.layers[len(shipped) :]


def hold_back_roots(rulebook: Rulebook, names: Set[str]) -> tuple[Rulebook, Layer]:
    """Take out the settings of roots that an input will list, to be laid over that input's.

    Left in, one key would define the whole root, with defaults for its underlying and kind.
    """
    layers, held_back = rulebook.layers[:1], Layer()
    for layer in rulebook.layers[1:]:
        roots = layer.get("roots", {})
        if taken := {name: table for name, table in roots.items() if name in names}:
            held_back |= taken
            layer = layer | {"roots": {name: roots[name] for name in roots if name not in taken}}
        layers.append(layer)
    return Rulebook(layers), held_back

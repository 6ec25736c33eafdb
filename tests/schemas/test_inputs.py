import pkgutil
from importlib import import_module
from typing import get_args

from curbside_schemas import inputs
from curbside_schemas.values import Record


def classes():
    for found in pkgutil.iter_modules(inputs.__path__):
        module = import_module(f"{inputs.__name__}.{found.name}")
        for value in vars(module).values():
            if isinstance(value, type) and value.__module__ == module.__name__:
                yield value


def test_the_package_exports_every_class():
    for each in classes():
        assert each.__name__ in inputs.__all__, f"Export {each.__name__} from inputs/__init__.py."
        assert getattr(inputs, each.__name__) is each


def test_every_message_is_an_input():
    messages = {each for each in classes() if issubclass(each, Record)} - {inputs.DeskDecision}
    assert messages == set(get_args(inputs.Input)), (
        "Add the new message to MemberRequest, Signal or DeskAction."
    )

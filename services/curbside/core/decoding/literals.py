"""Rewrites a list or a dict, as Python prints it, as JSON. pandas writes nested cells that way.

`ast.literal_eval` would round numbers, refuse NumPy's scalars, and join the items of a NumPy
array, which have no commas between them: ['A' 'B'] would become ['AB'].
"""

import ast
import json
import re
import warnings
from typing import Final

_TEXT: Final = r"""'(?:[^'\\\n]|\\.)*+'|"(?:[^"\\\n]|\\.)*+\""""
_SCALAR: Final = rf"{_TEXT}|-?\d[\d.]*(?:e[+-]?\d+)?|<NA>|[\w.]+"
_WRAPPER: Final = r"Decimal|np\.(?:str_|u?int\d+|float\d+)"
_TOKEN: Final = re.compile(rf"\s*(?:(?:{_WRAPPER})\(({_SCALAR})\)|({_SCALAR})|([][(){{}}:,]))")
_WORDS: Final = {
    **dict.fromkeys(("None", "nan", "<NA>", "NaT"), "null"),
    **dict.fromkeys(("True", "np.True_"), "true"),
    **dict.fromkeys(("False", "np.False_"), "false"),
}
_BRACKETS: Final = {"(": "[", ")": "]"}


def as_json(text: str) -> str | None:
    """None if it holds anything else. Whether the brackets match is left to the JSON reader."""
    out: list[str] = []
    at = 0
    while at < len(text):
        if (token := _TOKEN.match(text, at)) is None:
            return None
        at = token.end()
        piece = _BRACKETS.get(token[3], token[3]) or _scalar(token[1] or token[2])
        if piece is None:
            return None
        if piece in ("]", "}") and out[-1:] == [","]:
            out.pop()
        elif out and out[-1] not in ("[", "{", ":", ",") and piece not in ("]", "}", ":", ","):
            out.append(",")
        out.append(piece)
    return "".join(out)


def _scalar(text: str) -> str | None:
    if text[0] not in "'\"":
        return _WORDS.get(text, text)
    if "\\" not in text:
        return json.dumps(text[1:-1])
    try:
        with warnings.catch_warnings(action="error"):  # an unknown escape
            return json.dumps(ast.literal_eval(text))
    except (SyntaxError, ValueError):
        return None

"""A configuration file that was typed by hand gives the same settings as a clean one."""

import gzip
import tomllib

import pytest

from curbside.errors import ConfigError
from curbside.rulebook.config import load_rulebook, make_rulebook

CLEAN = """\
rulebook = "edgx"
rules_as_of = 2023-06-15
unit_of."BRK.B" = 1
hours.rth_opens = "09:31:00"
[roots."BRK.B"]
underlying = "BRK.B"
allocation = "pro_rata"
ticks = [["0", "0.05"], [3.0, "0.10"]]
opening_collar = "0.50"
rotation_delay = "2s"
protections = false
[roots."BRK.B".rth]
lmm = ["Müller"]
[firms."Müller"]
gth = true
appointments = ["BRK.B"]
max_rate = 2000
"""
TYPED = """\
Rulebook = \u201cEDGX\u201d
rules as of = 6/15/2023
unit_of.brk.b = 1.0
Hours.RTH-Opens = "9:31 AM"
[Roots.brk.b]
underlying\xa0= " brk.b"
allocation = Pro Rata  # as for SPX
ticks = [["0", "$0.05"], [3.0, "0,10"]]
opening_collar = $0.50
rotation_delay = 2S
protections = FALSE
[roots.brk.b.RTH]
lmm = ["Müller "]
[firms." Müller"]
gth = yes
appointments = ["brk.b"]
max_rate = "2 000"
"""


def load(folder, content):
    path = folder / "curbside.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_rulebook(path)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace('roots."BRK.B"', "roots.BRK.B"),
        CLEAN.replace("\n", "\r").encode("utf-16-le"),
        gzip.compress(CLEAN.encode("utf-8-sig")),
        TYPED.encode("cp1252"),
    ],
    ids=["clean", "dotted", "wide", "packed", "typed"],
)
def test_the_settings_are_those_of_the_clean_file(tmp_path, content):
    assert load(tmp_path, content).layers[-1] == make_rulebook(tomllib.loads(CLEAN)).layers[-1]


def test_a_root_and_its_share_class_are_two_roots(tmp_path):
    roots = load(tmp_path, '[roots.BF]\nkind = "etf"\n[roots.BF.B]\n').latest.roots
    assert (roots["BF"].kind, roots["BF.B"].kind) == ("etf", "equity")


REFUSED = {
    "line 2: rules_as_of: .*could be March 4 or April 3": "seed = 1\nrules_as_of = 03/04/2023",
    "line 2: firms.A.max_rate: .*could be 2 or 2000": "[firms.A]\nmax_rate = 2.000",
    "line 3: unknown key roots.SPX.alocation; did you mean": "\n[roots.spx]\nalocation = 1",
    "line 1: unknown key roots.SPX.crb; did you mean 'curb'": "[roots.SPX.crb]",
    "line 2: roots.SPX.kind: unknown value 'future'": '[roots.SPX]\nkind = "future"',
    "roots.SPX.lmm: it is set twice": "roots.SPX.lmm = []\nroots.spx.LMM = []",
    "line 1: the text is neither UTF-8": "# Иванов".encode("cp1251"),
    "nested too deeply": "a" + ".a" * 99_999 + " = 1",
    "it is over 4,194,304 characters": gzip.compress(b"#" * 2**23),
    "a workbook": b"PK\x03\x04\x14\x00",
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(tmp_path, message):
    with pytest.raises(ConfigError, match=rf"curbside\.toml: .*{message}"):
        load(tmp_path, REFUSED[message])

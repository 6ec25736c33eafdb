"""What cannot be derived from an instruction's row. Each failure says what to add."""

from pathlib import Path
from typing import get_args

import pytest
from msgspec.structs import replace

from curbside.matcher.book.interest import PLAIN
from curbside.matcher.entry.terms import features_of, terms_of, terms_of_quote
from curbside.rulebook.availability import AVAILABILITY, UNRESTRICTED_FIELDS
from curbside.rulebook.order_kinds import COMPLEX, KINDS, QUOTE, SIMPLE
from curbside_schemas import inputs
from curbside_schemas.values import TimeInForce

TABLE = "rulebook/availability.py"
DECLARED = {name for row in AVAILABILITY.values() for name in row.fields}
# The fields that say what is to be traded, and so are no instruction.
BASIC = {
    *("ts", "number", "firm", "id", "symbol", "side", "qty", "price", "capacity", "tif"),
    *("sessions", "legs", "coa", "bid", "bid_qty", "ask", "ask_qty"),
    *("root", "expiry", "right", "strike", "style", "settlement", "auction_seconds"),
}
ORDER = inputs.NewOrder(1, "ACME", "a", "SPXW231215C04500000", "sell", 5, 100, "C", "ioc", "all")
every_kind = pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.kind)


@every_kind
def test_every_field_of_an_order_is_declared(kind):
    for name in kind.message.__struct_fields__:
        assert name in {*BASIC, *DECLARED, *UNRESTRICTED_FIELDS}, (
            f"Add a row with fields=({name!r},) to INSTRUCTIONS in {TABLE}."
        )


@every_kind
def test_every_row_agrees_with_the_message(kind):
    message = kind.message.__name__
    for feature, row in AVAILABILITY.items():
        if not row.fields:
            continue
        mentions = (row.taken_by + row.refused_by + row.ignored_by).count(kind.kind)
        if row.fields[0] in kind.message.__struct_fields__:
            assert mentions == 1, (
                f"Put {kind.kind!r} in one of taken_by, refused_by and ignored_by of {feature}."
            )
        else:
            assert not mentions, f"Add {row.fields[0]} at the end of {message}, with a default."


@pytest.mark.parametrize("kind", [COMPLEX, QUOTE], ids=lambda kind: kind.kind)
def test_terms_have_room_for_what_other_kinds_take(kind):
    for name in kind.fields:
        assert name in inputs.NewOrder.__struct_fields__, (
            f"Add {name} to NewOrder too: the matcher keeps every order's terms as one."
        )


def test_conflicts_and_times_in_force_have_rows():
    conflicts = [other for row in AVAILABILITY.values() for other in row.conflicts]
    for feature in [*conflicts, *get_args(TimeInForce)]:
        assert feature in AVAILABILITY, f"Add a row for {feature} to {TABLE}, or mend its spelling."


def test_an_order_is_plain_until_it_has_any_instruction():
    assert terms_of(replace(ORDER, number=7)) is PLAIN
    for name in [*SIMPLE.fields, *UNRESTRICTED_FIELDS]:
        marked = replace(ORDER, **{name: 1})
        assert terms_of(marked) is marked


def test_a_quote_keeps_each_instruction_that_quotes_take():
    for name in QUOTE.fields:
        assert name in inputs.BulkQuote.__struct_fields__, f"Add {name} to BulkQuote too."
        terms = terms_of_quote(inputs.Quote(1, "ACME", ORDER.symbol, **{name: True}))
        assert getattr(terms, name), f"Test {name} in terms_of_quote, in matcher/entry/terms.py."


def test_features_are_checked_in_the_order_that_old_logs_hold():
    marks = {"stop_price": 1, "max_floor": 1, "min_qty": 1, "mtp": "mcn"} | dict.fromkeys(
        ["aon", "iso", "post_only", "direct_to_par", "not_held"], True
    )
    others = dict.fromkeys(["attributable", "cancel_back", "electronic_only"], True)
    assert " ".join(features_of(replace(ORDER, **marks, **others))) == (
        "stop_limit limit ioc aon attributable cancel_back direct_to_par electronic_only iso "
        "min_qty mtp not_held post_only reserve"
    )
    spread = inputs.ComplexOrder(1, "ACME", "a", [], "buy", 5, 100, tif="ioc", **marks, **others)
    assert " ".join(COMPLEX.features_of(spread, ["complex", "limit", "ioc"])) == (
        "complex limit ioc stop reserve min_qty aon iso mtp post_only direct_to_par not_held"
    )


def test_every_instruction_is_explained_in_the_docs():
    page = (Path(__file__).parents[2] / "docs/orders.md").read_text("utf-8")
    prose = page.partition("<!-- end -->")[2]
    for feature in SIMPLE.taken:
        row = AVAILABILITY[feature]
        for name in row.fields if row.sessions else ():
            assert f"`{name}`" in prose, f"Add `{name}` under Instructions in docs/orders.md."

"""A firm's claim, and the desk's ruling on it (Rules 6.5(c) and (d))."""

from typing import Final

from curbside.matcher.entry import checks
from curbside.matcher.entry.permissions import is_reserved
from curbside.matcher.obvious_errors import amounts, claims
from curbside.matcher.obvious_errors.corrections import correct
from curbside.matcher.obvious_errors.tape_entry import FiledClaim, TapeEntry
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside.rulebook.settings import ErrorRules
from curbside_schemas import events
from curbside_schemas.inputs import ErrorClaim, ErrorRuling
from curbside_schemas.times import format_time
from curbside_schemas.values import CorrectionReason

_BY_DESK: Final = "By the desk's decision."


def file_claim(unit: Unit, request: ErrorClaim) -> None:
    entry, firm = unit.writer.tape.find(request.trade_id), request.firm
    if is_reserved(unit, firm):
        unit.writer.rejected(firm, None, None, reasons.RESERVED_FIRM)
        return
    if entry is None or firm not in (entry.trade.buy_firm, entry.trade.sell_firm):
        unit.writer.rejected(firm, None, None, reasons.UNKNOWN_TRADE.about(id=request.trade_id))
        return
    trade, rules = entry.trade, _rules_for(unit, entry)
    claim = FiledClaim(firm, request.kind, overpaid=_claims_as_buyer(entry, firm))
    deadline = _deadline(entry, claim, request.routed, rules)
    if claims.is_barred(entry, claim, _are_independent(unit)):
        why = reasons.ALREADY_REVIEWED.about(id=trade.trade_id)
        unit.writer.rejected(firm, None, trade.symbol, why)
    elif unit.now > deadline:
        why = reasons.CLAIM_TOO_LATE.about(deadline=format_time(deadline))
        why = why.under(f"{_rule(claim)}(2)")
        unit.writer.rejected(firm, None, trade.symbol, why)
    else:
        claims.add(entry, claim)
        unit.writer.tape.keep(entry)
        price = amounts.theoretical_price(entry, claim)
        qualifies = None if price is None else amounts.qualifies(entry, claim, price, rules)
        unit.writer.emit(
            events.ClaimFiled,
            firm=firm,
            trade_id=trade.trade_id,
            symbol=trade.symbol,
            kind=claim.kind,
            deadline=deadline,
            theoretical_price=price,
            qualifies=qualifies,
        )


def _claims_as_buyer(entry: TapeEntry, firm: str) -> bool:
    """A firm that was on both sides claims for the one that the market says was wronged."""
    if entry.trade.buy_firm == entry.trade.sell_firm:
        return entry.price > entry.nbb
    return firm == entry.trade.buy_firm


def _deadline(entry: TapeEntry, claim: FiledClaim, routed: bool, rules: ErrorRules) -> int:
    if claim.kind == "catastrophic":
        return entry.catastrophic_deadline
    customer_limit = entry.buy_limit if claim.overpaid else entry.sell_limit
    allowed: int = rules.obvious_deadline if customer_limit is None else rules.customer_deadline
    if routed:
        allowed += rules.routed_extension
    return entry.trade.ts + allowed


def rule_on(unit: Unit, ruling: ErrorRuling) -> None:
    """The desk may also bust or adjust a trade that no firm has claimed."""
    entry = unit.writer.tape.find(ruling.trade_id)
    why = _check_ruling(unit, entry, ruling)
    if entry is None or why is not None:
        unit.writer.rejected(None, None, None, why or reasons.UNKNOWN_TRADE)
        return
    unit.writer.tape.keep(entry)
    named = _named(entry, ruling)
    if not named:
        entry.ruled = True
        official = ruling.official
        correct(
            unit, entry, ruling.price, reason="desk", rule="6.5", text=_BY_DESK, official=official
        )
    elif (upheld := _upheld(unit, entry, ruling)) is not None:
        _grant(unit, entry, upheld, ruling)
    else:
        for claim in named:
            _, text = _outcome(unit, entry, claim, ruling)
            claims.deny(entry, claim, _are_independent(unit))
            _report_denial(unit, entry, claim, ruling, text)


def _named(entry: TapeEntry, ruling: ErrorRuling) -> list[FiledClaim]:
    """The undecided claims that a ruling is on, oldest first."""
    return [
        claim
        for claim in claims.undecided(entry)
        if ruling.claimant in (None, claim.firm) and ruling.kind in (None, claim.kind)
    ]


def _upheld(unit: Unit, entry: TapeEntry, ruling: ErrorRuling) -> FiledClaim | None:
    """The claim under which the trade is corrected, or None if it stands.

    It is the oldest for which the rule gives relief. The desk's own bust or adjustment needs no
    such claim, and failing one it goes under the oldest.
    """
    if ruling.action == "stand":
        return None
    named, rules = _named(entry, ruling), _rules_for(unit, entry)
    for claim in named:
        theoretical = _theoretical_price(entry, claim, ruling)
        if theoretical is not None:
            price, _ = amounts.remedy(entry, claim, theoretical, rules)
            if price != entry.price:
                return claim
    return None if ruling.action == "apply" else named[0]


def _grant(unit: Unit, entry: TapeEntry, claim: FiledClaim, ruling: ErrorRuling) -> None:
    """A trade is corrected once, so its other claims end too."""
    others = [each for each in claims.undecided(entry) if each != claim]
    price, text = _outcome(unit, entry, claim, ruling)
    entry.ruled = True
    correct(
        unit,
        entry,
        price,
        reason=_reason(claim),
        rule=_rule(claim),
        text=text,
        official=ruling.official,
    )
    for other in others:
        _report_denial(unit, entry, other, ruling, "The trade is corrected under another claim.")


def _report_denial(
    unit: Unit, entry: TapeEntry, claim: FiledClaim, ruling: ErrorRuling, text: str
) -> None:
    unit.writer.emit(
        events.ClaimDenied,
        firm=claim.firm,
        trade_id=entry.trade.trade_id,
        symbol=entry.trade.symbol,
        text=text,
        decided_by=ruling.official,
    )


def _check_ruling(unit: Unit, entry: TapeEntry | None, ruling: ErrorRuling) -> Reason | None:
    if entry is None:
        return reasons.UNKNOWN_TRADE.about(id=ruling.trade_id)
    if claims.is_decided(entry):
        return reasons.ALREADY_REVIEWED.about(id=ruling.trade_id)
    problem = _problem_with(unit, entry, ruling)
    if problem is not None:
        return reasons.BAD_RULING.about(problem=problem)
    why = checks.check_price(checks.PENNIES, ruling.theoretical_price, "theoretical_price")
    return why or checks.check_price(checks.PENNIES, ruling.price)


def _problem_with(unit: Unit, entry: TapeEntry, ruling: ErrorRuling) -> str | None:
    named = _named(entry, ruling)
    if (ruling.action == "adjust") != (ruling.price is not None) or ruling.price == entry.price:
        return "Give a new price with action=adjust, and none with any other"
    if not named and (ruling.claimant is not None or ruling.kind is not None):
        return "The trade has no such undecided claim; correct or drop the claimant and kind"
    if not named and ruling.action in ("apply", "stand"):
        return "No firm has claimed this trade; use action=bust or adjust"
    unpriced = any(_theoretical_price(entry, claim, ruling) is None for claim in named)
    if ruling.action == "apply" and unpriced and _upheld(unit, entry, ruling) is None:
        return "The market gives no theoretical price for this trade; give a theoretical_price"
    return None


def _theoretical_price(entry: TapeEntry, claim: FiledClaim, ruling: ErrorRuling) -> int | None:
    if ruling.theoretical_price is not None:
        return ruling.theoretical_price
    return amounts.theoretical_price(entry, claim)


def _outcome(
    unit: Unit, entry: TapeEntry, claim: FiledClaim, ruling: ErrorRuling
) -> tuple[int | None, str]:
    theoretical = _theoretical_price(entry, claim, ruling)
    if ruling.action == "apply" and theoretical is not None:
        return amounts.remedy(entry, claim, theoretical, _rules_for(unit, entry))
    return ruling.price, _BY_DESK


def _are_independent(unit: Unit) -> bool:
    return "independent_claims" in unit.rules.corrections


def _rules_for(unit: Unit, entry: TapeEntry) -> ErrorRules:
    assert unit.rulebook is not None
    return unit.rulebook.on(entry.trade.trade_date).errors


def _reason(claim: FiledClaim) -> CorrectionReason:
    return "obvious_error" if claim.kind == "obvious" else "catastrophic_error"


def _rule(claim: FiledClaim) -> str:
    return "6.5(c)" if claim.kind == "obvious" else "6.5(d)"

"""A firm's claim, and the desk's ruling on it (Rules 6.5(c) and (d))."""

from curbside.matcher.entry import checks
from curbside.matcher.entry.permissions import is_reserved
from curbside.matcher.obvious_errors import amounts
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
    if entry.claim is not None or entry.ruled:
        why = reasons.ALREADY_REVIEWED.about(id=trade.trade_id)
        unit.writer.rejected(firm, None, trade.symbol, why)
    elif unit.now > deadline:
        why = reasons.CLAIM_TOO_LATE.about(deadline=format_time(deadline))
        why = why.under(f"{_rule(claim)}(2)")
        unit.writer.rejected(firm, None, trade.symbol, why)
    else:
        entry.claim = claim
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
    why = _check_ruling(entry, ruling)
    if entry is None or why is not None:
        unit.writer.rejected(None, None, None, why or reasons.UNKNOWN_TRADE)
        return
    claim, trade = entry.claim, entry.trade
    price, text = _outcome(unit, entry, ruling)
    entry.ruled = True
    unit.writer.tape.keep(entry)
    if claim is None:
        correct(unit, entry, price, reason="desk", rule="6.5", text=text, official=ruling.official)
    elif price == entry.price:
        unit.writer.emit(
            events.ClaimDenied,
            firm=claim.firm,
            trade_id=trade.trade_id,
            symbol=trade.symbol,
            text=text,
            decided_by=ruling.official,
        )
    else:
        correct(
            unit,
            entry,
            price,
            reason=_reason(claim),
            rule=_rule(claim),
            text=text,
            official=ruling.official,
        )


def _check_ruling(entry: TapeEntry | None, ruling: ErrorRuling) -> Reason | None:
    if entry is None:
        return reasons.UNKNOWN_TRADE.about(id=ruling.trade_id)
    if entry.ruled:
        return reasons.ALREADY_REVIEWED.about(id=ruling.trade_id)
    problem = None
    if (ruling.action == "adjust") != (ruling.price is not None) or ruling.price == entry.price:
        problem = "Give a new price with action=adjust, and none with any other"
    elif entry.claim is None and ruling.action in ("apply", "stand"):
        problem = "No firm has claimed this trade; use action=bust or adjust"
    elif ruling.action == "apply" and _theoretical_price(entry, ruling) is None:
        problem = "The market gives no theoretical price for this trade; give a theoretical_price"
    if problem is not None:
        return reasons.BAD_RULING.about(problem=problem)
    why = checks.check_price(checks.PENNIES, ruling.theoretical_price, "theoretical_price")
    return why or checks.check_price(checks.PENNIES, ruling.price)


def _theoretical_price(entry: TapeEntry, ruling: ErrorRuling) -> int | None:
    if ruling.theoretical_price is not None or entry.claim is None:
        return ruling.theoretical_price
    return amounts.theoretical_price(entry, entry.claim)


def _outcome(unit: Unit, entry: TapeEntry, ruling: ErrorRuling) -> tuple[int | None, str]:
    theoretical = _theoretical_price(entry, ruling)
    if ruling.action == "apply" and entry.claim is not None and theoretical is not None:
        return amounts.remedy(entry, entry.claim, theoretical, _rules_for(unit, entry))
    price = entry.price if ruling.action == "stand" else ruling.price
    return price, "By the desk's decision."


def _rules_for(unit: Unit, entry: TapeEntry) -> ErrorRules:
    assert unit.rulebook is not None
    return unit.rulebook.on(entry.trade.trade_date).errors


def _reason(claim: FiledClaim) -> CorrectionReason:
    return "obvious_error" if claim.kind == "obvious" else "catastrophic_error"


def _rule(claim: FiledClaim) -> str:
    return "6.5(c)" if claim.kind == "obvious" else "6.5(d)"

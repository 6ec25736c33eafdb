"""Which claims a trade has open, and which it can still take (Rule 6.5(d)(2)).

Each party may claim an obvious error and a catastrophic one, and an undecided claim bars nothing.
A trade is corrected once. A decision on an obvious error, either way, bars any later claim.

Without the `independent_claims` correction, the first claim or ruling bars every later claim.
"""

from curbside.matcher.obvious_errors.tape_entry import FiledClaim, TapeEntry


def undecided(entry: TapeEntry) -> list[FiledClaim]:
    """Oldest first."""
    if entry.claim is None or entry.ruled:
        return []
    return [claim for claim in [entry.claim, *entry.later_claims] if claim not in entry.denied]


def is_barred(entry: TapeEntry, claim: FiledClaim, independent: bool) -> bool:
    if entry.ruled:
        return True
    if not independent:
        return entry.claim is not None
    return claim in entry.denied or any(each.kind == "obvious" for each in entry.denied)


def is_decided(entry: TapeEntry) -> bool:
    """Whether the desk has ruled, and has nothing more to rule on."""
    return entry.ruled or (len(entry.denied) > 0 and not undecided(entry))


def add(entry: TapeEntry, claim: FiledClaim) -> None:
    """A claim that is sent again is still one claim."""
    if entry.claim is None:
        entry.claim = claim
    elif claim not in undecided(entry):
        entry.later_claims = (*entry.later_claims, claim)


def deny(entry: TapeEntry, claim: FiledClaim, independent: bool) -> None:
    if independent:
        entry.denied = (*entry.denied, claim)
    else:
        entry.ruled = True

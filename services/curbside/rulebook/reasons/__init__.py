"""Why the exchange refuses, cancels or moves an order. Each reason is used as `reasons.NAME`.

The table in docs/reasons.md is generated from this package, in the order of these imports.
"""

# ruff: noqa: F403, I001
from curbside.rulebook.reasons.reason import Reason as Reason
from curbside.rulebook.reasons.rejects import *
from curbside.rulebook.reasons.firms import *
from curbside.rulebook.reasons.custom import *
from curbside.rulebook.reasons.auctions import *
from curbside.rulebook.reasons.cancels import *

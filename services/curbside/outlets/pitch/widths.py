"""The desk's opening widths (Rule 5.31(a)), which PITCH gives as a multiple of the usual ones."""

from typing import Final

from curbside.matcher.book.root import Root
from curbside.outlets.pitch import messages as m
from curbside.outlets.wire import U32_MAX, fits_text
from curbside.rulebook.rounding import divide_to_nearest

USUAL_TENTHS: Final = 10
_REGULAR: Final = "R"  # the other type is for the VIX settlement opening


def tenths_of(root: Root) -> int:
    """The desk sets one figure for all prices, so it is measured against the lowest band.

    The message has one multiplier. It is the composite width's, unless only the collar is set.
    """
    if root.max_width is not None:
        return _tenths(root.max_width, root.rules.max_composite_width.at(0))
    if root.collar is not None:
        return _tenths(root.collar, root.rules.opening_collar.at(0))
    return USUAL_TENTHS


def _tenths(figure: int, usual: int) -> int:
    if figure == usual:
        return USUAL_TENTHS
    if not usual:
        return U32_MAX
    return min(divide_to_nearest(USUAL_TENTHS * figure, usual), U32_MAX)


def width_update(root: Root, tenths: int, offset: int) -> m.WidthUpdate:
    return m.WidthUpdate(offset, underlying_of(root), _REGULAR, tenths)


def underlying_of(root: Root) -> str:
    """Blank if it does not fit, since part of a name could pass for another."""
    return root.spec.underlying if fits_text(root.spec.underlying, 8) else ""

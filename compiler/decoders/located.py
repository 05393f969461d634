"""What both locators over F_p leave for the root search, and the room that all three keep to."""

from ..algebra.field import symbol_width
from ..arithmetic.shifts import rotate_if
from ..ir.builder import Builder, Computation, Register


def workspace(p: int) -> int:
    """The ancillas beside the sums, the polynomials and their records: about one sum of two multiples."""
    return 5 * symbol_width(p) ** 2


def aligned(
    builder: Builder, current: range, earlier: range, spare: Register, sign: int, k: int
) -> Computation:
    """Ends a locator, with its polynomials reversed, so that their variable is the point itself.

    `earlier` is a ring that has turned 2l times, and `spare` holds l - L for L errors. C is multiplied by
    x^(l - L) and B divided by it, which changes nothing at a root. Their coefficients are then in the same
    places whatever L is: C_0 … C_l, and B_2 … B_(l + 1).
    """
    ring = len(current) // k
    for place in range((ring - 1).bit_length()):
        rotate_if(builder, spare[place], current[::k], 2**place)
        rotate_if(builder, spare[place], earlier[::k], -(2**place))
    first = (2 - 2 * (ring - 1)) % ring * k
    starts = [*current[::k][::-1], *[*earlier[first::k], *earlier[:first:k]][-2::-1]]
    return builder.computation([*(start + place for start in starts for place in range(k)), sign])

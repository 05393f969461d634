"""Turns a hard constraint into a penalty, which is 0 where it holds and at least 1 where it does not.

With auxiliary bits, that is true of the penalty's least value over them.
"""

import numpy as np

from ...compiler.errors import InputError
from ..limits import WIDEST_RATIO
from .model import Constraint, Term, holds, reach, steps_of, variables_of
from .parities import Expansion, Parities, product
from .whole import never_holds, span

_MOST_TABULATED = 10  # bits
_LARGEST_SQUARED = 2**40  # so that floats hold every sum and half of it exactly


def add_penalty(
    expansion: Expansion, constraint: Constraint, weight: float, finest: float, place: str
) -> None:
    """Takes `weight` times the penalty from the expansion, in the form with the fewest parities.

    Raises:
        InputError: If the constraint never holds, or rounding would hide the objective's `finest` step.
    """
    heaviest = WIDEST_RATIO * finest / weight
    if (excess := _excess(expansion, constraint)) and reach(excess, expansion.ranges) <= heaviest:
        for term in excess:
            expansion.add_term(term, -weight, place)
        return
    table = _table(expansion, constraint, place)
    square = _square(expansion, constraint, place)
    forms = [form for form in (table, square) if form is not None and _largest(form) <= heaviest]
    if not forms:
        cause = f"its penalty would be over {WIDEST_RATIO:g} times the objective's least coefficient"
        remedy = "Round the constraint to fewer digits, tighten the bounds, or give a lower --penalty"
        raise InputError(place, cause, remedy)
    chosen = min(forms, key=len)
    if chosen is square:
        for _ in _slack_steps(constraint):
            expansion.new_bit()
    expansion.add(chosen, -weight, place)


def _excess(expansion: Expansion, constraint: Constraint) -> tuple[Term, ...] | None:
    """A sum that must be at its least or greatest, as a hard clause must, is penalised by how far it is."""
    least, most = span(constraint.terms, expansion.ranges)
    if constraint.high == least:
        return (Term(-least, ()), *constraint.terms)
    if constraint.low == most:
        return (Term(most, ()), *(term._replace(coefficient=-term.coefficient) for term in constraint.terms))
    return None


def _table(expansion: Expansion, constraint: Constraint, place: str) -> Parities | None:
    """Exactly 1 where the constraint is broken, from its truth table. None if it is on too many bits."""
    variables = variables_of(constraint.terms)
    bits = [bit for one in variables for bit in range(expansion.starts[one], expansion.starts[one + 1])]
    if len(bits) > _MOST_TABULATED:
        return None
    settings = np.arange(1 << len(bits))
    digits = (settings >> digit & 1 for digit in range(len(bits)))
    columns = {}
    for variable in variables:
        values = expansion.ranges[variable]
        first = np.full(len(settings), values.start)
        columns[variable] = sum((step * next(digits) for step in steps_of(values)), first)
    is_broken = ~holds(constraint, columns, expansion.ranges)
    if is_broken.all():
        raise never_holds(place)
    return {
        tuple(bit for digit, bit in enumerate(bits) if subset >> digit & 1): weight
        for subset, weight in enumerate(_walsh(is_broken.astype(float)).tolist())
        if weight
    }


def _walsh(values: np.ndarray) -> np.ndarray:
    """The weight of each parity in a function on bits, from its value at each setting."""
    for _ in range(len(values).bit_length() - 1):
        values = np.concatenate([values[::2] + values[1::2], values[::2] - values[1::2]]) / 2
    return values


def _square(expansion: Expansion, constraint: Constraint, place: str) -> Parities | None:
    """r² for an equation, and otherwise r (r - 1) / 2, where r = Σ terms - low - slack.

    The second is 0 at r = 1 too, which saves the slack's lowest bit. The slack's bits are the next that the
    expansion will give out. None if the numbers are too large to be exact.
    """
    if reach(constraint.terms, expansion.ranges) > _LARGEST_SQUARED:
        return None
    steps = _slack_steps(constraint)
    rest = expansion.of_sum([Term(-constraint.low - sum(steps) / 2, ()), *constraint.terms], place)
    rest |= {(bit,): step / 2 for bit, step in enumerate(steps, expansion.bits)}
    other = rest
    if constraint.low < constraint.high:
        other = {parity: weight / 2 for parity, weight in rest.items()} | {(): (rest.get((), 0) - 1) / 2}
    return {parity: weight for parity, weight in product(rest, other, place).items() if weight}


def _slack_steps(constraint: Constraint) -> list[int]:
    return steps_of(range(constraint.low, constraint.high + 1))[1:]


def _largest(parities: Parities) -> float:
    return max((abs(weight) for parity, weight in parities.items() if parity), default=0)

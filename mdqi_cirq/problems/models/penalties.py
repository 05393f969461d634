"""Turns a hard constraint into a penalty, which is 0 where it holds and at least 1 where it does not.

With auxiliary bits, that is true of the penalty's least value over them.
"""

import decimal
import math
from collections import defaultdict

import numpy as np

from ...compiler.errors import InputError
from ..limits import WIDEST_RATIO
from .model import Constraint, Model, Term, holds, reach, steps_of, variables_of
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
    heaviest = WIDEST_RATIO * min(finest, weight) / weight
    excess = _excess(expansion, constraint)
    sizes = [reach(excess, expansion.ranges)] if excess else []
    if excess and sizes[0] <= heaviest:
        for term in excess:
            expansion.add_term(term, -weight, place)
        return
    table = _table(expansion, constraint, place)
    square = _square(expansion, constraint, place)
    forms = [form for form in (table, square) if form is not None]
    if not (light := [form for form in forms if _largest(form) <= heaviest]):
        raise _too_heavy(place, min([*sizes, *map(_largest, forms)], default=math.inf), weight, finest)
    chosen = min(light, key=len)
    if chosen is square:
        for _ in _slack_steps(constraint):
            expansion.new_bit()
    expansion.add(chosen, -weight, place)


def _too_heavy(place: str, size: float, weight: float, finest: float) -> InputError:
    """For a constraint whose lightest form has a parity of this `size`, before the penalty's `weight`."""
    coarser = "the constraint in larger units, rounded to fewer digits, or tighter bounds"
    if size > WIDEST_RATIO:
        cause = "its numbers are so large that rounding would hide the objective, whatever the penalty"
        return InputError(place, cause, f"Give {coarser}")
    cause = (
        f"at a penalty of {weight:.12g} it makes a parity of weight {size * weight:.3g}, which is over "
        f"{WIDEST_RATIO:g} times the objective's least coefficient, {finest:g}, so rounding would hide that"
    )
    limit = decimal.Context(3, decimal.ROUND_DOWN).create_decimal(WIDEST_RATIO * finest / size)
    remedy = f"Give --penalty {limit:f} or less, which may not keep the optimum. Or give {coarser}"
    return InputError(place, cause, remedy)


def repair_cost(model: Model) -> float:
    """For a knapsack, the most that the objective loses as the load comes one step nearer its bound.

    A knapsack has a linear objective, and one linear constraint that binds on one side. Where that is broken
    by d, at most d steps of single variables mend it, and its penalty is at least d. So any weight above this
    cost keeps the optimum. It is infinite for other models, and if a truth table could cap d at 1.
    """
    (low, high, terms), *others = model.constraints
    least, most = span(terms, model.ranges)
    is_linear = all(len(term.literals) <= 1 for term in (*model.objective, *terms))
    bits = sum(len(steps_of(model.ranges[variable])) for variable in variables_of(terms))
    if others or not is_linear or (low > least and high < most) or bits <= _MOST_TABULATED:
        return math.inf
    slopes = defaultdict[int, float](float)
    for coefficient, literals, _ in model.objective:
        for variable in map(abs, literals):
            slopes[variable] += abs(coefficient * model.ranges[variable - 1].step)
    return max(slopes.values(), default=0)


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

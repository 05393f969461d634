"""Restates a model in whole numbers: a finite range for each variable, and constraints with no fractions."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction

from ...compiler.errors import InputError
from ..limits import WEIGHT_RANGE
from .draft import Condition, Variable
from .model import LARGEST_VALUE, SPIN, Constraint, Kind, Term, extremes

_LARGEST_DENOMINATOR = 1000  # of a fraction that a long decimal is taken for
_ROUNDS = 20  # of passing bounds from one variable to the next


def exact(number: float) -> Fraction | int:
    """The number that was meant: 0.1 is a tenth, and a decimal of 12 digits or more may be a simple fraction.

    >>> exact(0.1), exact(0.333333333333), exact(0.333)
    (Fraction(1, 10), Fraction(1, 3), Fraction(333, 1000))
    """
    if number % 1 == 0:
        return int(number)
    written = Fraction(repr(float(number)))
    simple = written.limit_denominator(_LARGEST_DENOMINATOR)
    is_long = float(f"{number:.11g}") != number
    return simple if is_long and f"{float(simple):.12g}" == f"{number:.12g}" else written


def in_whole_numbers(condition: Condition) -> Condition:
    """The same on whole values, with coprime coefficients, no constant, and bounds rounded inwards."""
    place, terms, low, high = condition
    if not low < math.inf or not high > -math.inf:
        raise never_holds(place)
    sums: dict[tuple[tuple[int, ...], Kind], Fraction | int] = defaultdict(int)
    for coefficient, literals, kind in terms:
        if len(literals) == 1 and literals[0] < 0:
            sums[(), "product"] += exact(coefficient)
            sums[(-literals[0],), "product"] -= exact(coefficient)
        else:
            sums[literals, "product" if len(literals) == 1 else kind] += exact(coefficient)
    constant = sums.pop(((), "product"), 0)
    multiple = math.lcm(*(value.denominator for value in sums.values()))
    divisor = math.gcd(*(int(value * multiple) for value in sums.values())) or 1
    if any(abs(value * multiple // divisor) > WEIGHT_RANGE[1] for value in sums.values()):
        raise InputError(place, "in whole numbers, its coefficients would be too large", "Round them")
    return Condition(
        place,
        tuple(Term(value * multiple // divisor, *key) for key, value in sums.items() if value),
        low if low == -math.inf else -((constant - exact(low)) * multiple // divisor),
        high if high == math.inf else (exact(high) - constant) * multiple // divisor,
    )


def joined(conditions: Iterable[Condition]) -> list[Condition]:
    """Those on the same sum, in whole numbers, become one, as many tools write a range as its two sides."""
    by_sum: dict[tuple[Term, ...], Condition] = {}
    for place, terms, low, high in conditions:
        terms = tuple(sorted(terms, key=lambda term: term[1:]))
        if terms and terms[0].coefficient < 0:
            terms = tuple(term._replace(coefficient=-term.coefficient) for term in terms)
            low, high = -high, -low
        if low > high or (not terms and not low <= 0 <= high):
            raise never_holds(place)
        if earlier := by_sum.get(terms):
            low, high = max(low, earlier.low), min(high, earlier.high)
            if low > high:
                raise InputError(
                    place, f"this constraint contradicts that of {earlier.place}", "Correct one of them"
                )
        by_sum[terms] = Condition(place, terms, low, high)
    return list(by_sum.values())


def finite_ranges(
    variables: Sequence[Variable], conditions: Sequence[Condition]
) -> tuple[tuple[range, ...], list[str]]:
    """Each variable's values, and the names of those that the linear `conditions`, in whole numbers, narrow.

    No feasible assignment is lost.
    """
    stated = [_rounded_bounds(variable) for variable in variables]
    bounds = list(stated)
    wide = {place for place, one in enumerate(variables) if one.kind == "integer" and one.high > one.low + 1}
    linear = [
        condition
        for condition in conditions
        if all(len(term.literals) == 1 for term in condition.terms)
        and any(term.literals[0] - 1 in wide for term in condition.terms)
    ]
    for _ in range(_ROUNDS):
        before = list(bounds)
        for condition in linear:
            _narrow(bounds, condition, wide)
        if bounds == before:
            break
    narrowed = [one.name for one, old, new in zip(variables, stated, bounds, strict=True) if old != new]
    return tuple(_range(one, *both) for one, both in zip(variables, bounds, strict=True)), narrowed


def _rounded_bounds(variable: Variable) -> tuple[float, float]:
    if variable.kind == "spin":
        return -1, 1
    low = math.ceil(exact(variable.low)) if math.isfinite(variable.low) else variable.low
    high = math.floor(exact(variable.high)) if math.isfinite(variable.high) else variable.high
    if not low <= high or low == math.inf or high == -math.inf:
        cause = f"{variable.name!r} has no whole value from {variable.low:g} to {variable.high:g}"
        raise InputError(variable.place, cause, "Correct its bounds")
    return low, high


def _narrow(bounds: list[tuple[float, float]], condition: Condition, wide: set[int]) -> None:
    """Each term can take no more than the bound, less the least that all the others take."""
    for sign, limit in ((1, condition.high), (-1, -condition.low)):
        factors = {term.literals[0] - 1: sign * term.coefficient for term in condition.terms}
        least = {place: min(factor * end for end in bounds[place]) for place, factor in factors.items()}
        endless = [place for place, value in least.items() if value == -math.inf]
        if limit == math.inf or len(endless) > 1:
            continue
        room = limit - sum(value for value in least.values() if value > -math.inf)
        for place in wide.intersection(endless or factors):
            low, high = bounds[place]
            most = (room if endless else room + least[place]) // abs(factors[place])
            low, high = (low, min(high, most)) if factors[place] > 0 else (max(low, -most), high)
            if low > high:
                raise never_holds(condition.place, "the bounds and the other constraints")
            bounds[place] = low, high


def _range(variable: Variable, low: float, high: float) -> range:
    if variable.kind == "spin":
        return SPIN
    for side, size in (("lower", -low), ("upper", high)):
        if size > LARGEST_VALUE:
            cause = f"the integer {variable.name!r} has no {side} bound of size {LARGEST_VALUE:,} or less"
            raise InputError(variable.place, cause, "Give it one, as tight as you can")
    return range(int(low), int(high) + 1)


def binding(condition: Condition, ranges: Sequence[range]) -> Constraint | None:
    """The condition, in whole numbers, with bounds that its terms can reach. None if it always holds."""
    least, most = span(condition.terms, ranges)
    low, high = max(condition.low, least), min(condition.high, most)
    if low > high:
        raise never_holds(condition.place)
    return None if (low, high) == (least, most) else Constraint(int(low), int(high), condition.terms)


def span(terms: Sequence[Term], ranges: Sequence[range]) -> tuple[float, float]:
    """Bounds on the sum of the terms, from below and above."""
    each = [extremes(term, ranges) for term in terms]
    return sum(least for least, _ in each), sum(most for _, most in each)


def never_holds(place: str, within: str = "the variables' bounds") -> InputError:
    return InputError(place, f"this constraint cannot hold within {within}", "Correct it, or remove it")

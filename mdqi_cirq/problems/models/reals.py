"""Removes the continuous variables that modelling tools add to a discrete model, and refuses all others."""

import dataclasses
import math
from collections import Counter

from ...compiler.errors import InputError
from ...phrases import first_few
from .draft import Condition, Draft, Variable, with_terms
from .model import Term


def without_reals(draft: Draft) -> Draft:
    """A fixed one stands for a constant. One that is only a term of one constraint stands for its range."""
    reals = {number: one for number, one in enumerate(draft.variables, 1) if one.kind == "real"}
    if not reals:
        return draft
    fixed = _fixed_values(reals, draft.conditions)
    slacks = {number: one for number, one in reals.items() if number not in fixed}
    _refuse_all_but_slacks(slacks, draft)
    kept = [number for number in range(1, len(draft.variables) + 1) if number not in reals]
    numbers = {old: new for new, old in enumerate(kept, 1)}

    def rewritten(term: Term) -> Term:
        factors = (fixed[one] if one > 0 else 1 - fixed[-one] for one in term.literals if abs(one) in fixed)
        literals = (
            numbers[one] if one > 0 else -numbers[-one] for one in term.literals if abs(one) in numbers
        )
        return Term(term.coefficient * math.prod(factors), tuple(literals), term.kind)

    conditions = (_widened(condition, slacks) for condition in draft.conditions)
    names = first_few(repr(one.name) for one in reals.values())
    note = f"Left out the continuous {names}, which only gave a constant or the range of a constraint."
    widened = dataclasses.replace(draft, conditions=tuple(conditions), notes=(*draft.notes, note))
    return with_terms(widened, tuple(draft.variables[number - 1] for number in kept), rewritten)


def _fixed_values(reals: dict[int, Variable], conditions: tuple[Condition, ...]) -> dict[int, float]:
    """By their bounds, or by an equation of their own."""
    fixed = {number: one.low for number, one in reals.items() if one.low == one.high}
    for _, terms, low, high in conditions:
        if low == high and len(terms) == 1 and len(terms[0].literals) == 1 and terms[0].coefficient:
            number, value = terms[0].literals[0], low / terms[0].coefficient
            if number in reals and reals[number].low <= value <= reals[number].high:
                fixed[number] = value
    return {number: value for number, value in fixed.items() if math.isfinite(value)}


def _refuse_all_but_slacks(reals: dict[int, Variable], draft: Draft) -> None:
    in_conditions = [term for condition in draft.conditions for term in condition.terms if term.coefficient]
    in_objective = [term for _, term in draft.objective if term.coefficient]
    uses = Counter(abs(literal) for term in in_conditions + in_objective for literal in term.literals)
    alone = {term.literals[0] for term in in_conditions if len(term.literals) == 1}
    for number, variable in reals.items():
        if uses[number] != 1 or number not in alone or not variable.low < variable.high:
            cause = f"{variable.name!r} is continuous, as it is not declared binary or integer"
            raise InputError(variable.place, cause, "Declare it so, in smaller units if it needs fractions")


def _widened(condition: Condition, slacks: dict[int, Variable]) -> Condition:
    """Without its slacks, and with the bounds that they allow the other terms."""
    place, terms, low, high = condition
    others = []
    for term in terms:
        if term.coefficient and len(term.literals) == 1 and (slack := slacks.get(term.literals[0])):
            least, most = sorted([term.coefficient * slack.low, term.coefficient * slack.high])
            low, high = low - most, high - least
        elif term.coefficient:
            others.append(term)
    return Condition(place, tuple(others), low, high)

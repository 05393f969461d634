"""From a model as it was stated to weighted parities, with the way back."""

import dataclasses
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...compiler.errors import InputError
from ...phrases import counted, first_few
from .. import arguments
from ..instances import Instance, check_sizes
from ..limits import WEIGHT_RANGE, check_counts, check_ratio
from ..origin import Origin
from .draft import Draft
from .model import SPIN, Model, Term, extremes
from .parities import SHORT, Expansion
from .penalties import add_penalty, repair_cost
from .reals import without_reals
from .whole import binding, finite_ranges, in_whole_numbers, joined


def encode(draft: Draft, penalty: Any = None) -> Instance:
    """The instance whose score, at the best auxiliary bits, is the objective of every feasible assignment.

    Every other assignment scores at least the `penalty` worse than its objective. By default that is more
    than breaking a constraint can gain, so the optimum is feasible if any assignment is.
    """
    _check_numbers(draft)
    given = _checked_penalty(penalty, draft)
    draft = without_reals(draft)
    model, places, notes = _in_whole_numbers(draft)
    sign = 1.0 if draft.maximise else -1.0
    expansion = Expansion(model)
    for place, term in draft.objective:
        expansion.add_term(term, sign, place)
    if model.constraints:
        finest = min((abs(one.coefficient) for one in model.objective if one.literals), default=given or 1)
        safe = min(_variation(model, expansion), repair_cost(model)) + finest
        model = dataclasses.replace(model, penalty=given or safe, safe_penalty=safe)
        for place, constraint in zip(places, model.constraints, strict=True):
            add_penalty(expansion, constraint, model.penalty, finest, place)
    model = dataclasses.replace(model, auxiliary=expansion.bits - model.bits)
    rows, weights, constant = expansion.merged()
    check_counts("model", variables=model.bits, entries=rows.nnz)
    _check_weights(draft, weights, constant)
    origin = Origin(
        draft.unit,
        tuple(variable.name for variable in draft.variables),
        scale=sign,
        offset=sign * constant + 0.0,  # and never -0
        lower_is_better=not draft.maximise,
        spins=set(model.ranges) == {SPIN},
        notes=(*draft.notes, *notes, *_penalty_notes(model, draft.unit), _size_note(model, len(weights))),
        model=model,
    )
    return Instance(rows, (weights < 0).astype(np.uint8), abs(weights), origin, "term")


def _check_numbers(draft: Draft) -> None:
    in_conditions = ((one.place, term) for one in draft.conditions for term in one.terms)
    for place, term in (*draft.objective, *in_conditions):
        if term.coefficient and not WEIGHT_RANGE[0] <= abs(term.coefficient) <= WEIGHT_RANGE[1]:
            remedy = f"Give numbers of size {WEIGHT_RANGE[0]:g} to {WEIGHT_RANGE[1]:g}"
            raise InputError(place, f"a coefficient is {term.coefficient:g}", remedy)


def _check_weights(draft: Draft, weights: np.ndarray, constant: float) -> None:
    """Where the objective alone made them, its heaviest term is the place to look."""
    heaviest = max(draft.objective, key=lambda placed: abs(placed[1].coefficient), default=None)
    place = heaviest[0] if heaviest and not draft.conditions else "model"
    check_sizes(place, np.append(weights, constant))
    if len(weights):
        check_ratio(f"{place}: the parities' weights", weights)


def _checked_penalty(penalty: Any, draft: Draft) -> float | None:
    if penalty is None:
        return None
    if not draft.conditions:
        raise InputError("penalty", "the model has no hard constraint", "Leave it out")
    given = arguments.numbers("penalty", penalty)
    if given.ndim or not WEIGHT_RANGE[0] <= given <= WEIGHT_RANGE[1]:
        raise InputError("penalty", f"found {penalty!r}", "Give one number above 0, in the objective's unit")
    return float(given)


def _in_whole_numbers(draft: Draft) -> tuple[Model, list[str], list[str]]:
    """The model with no penalty yet, the place of each of its constraints, and notes."""
    conditions = joined(map(in_whole_numbers, draft.conditions))
    ranges, narrowed = finite_ranges(draft.variables, conditions)
    kept = [(one.place, constraint) for one in conditions if (constraint := binding(one, ranges))]
    notes = []
    if repeats := len(draft.conditions) - len(conditions):
        notes.append(f"Merged {counted(repeats, 'constraint')} into another on the same sum.")
    if narrowed:
        notes.append(
            f"The constraints narrow the bounds of {first_few(map(repr, narrowed))}, which saves bits."
        )
    if idle := len(conditions) - len(kept):
        notes.append(f"Dropped {counted(idle, 'constraint')} that no values within the bounds can break.")
    objective = tuple(Term(float(term[0]), *term[1:]) for _, term in draft.objective if term.coefficient)
    model = Model(ranges, objective, tuple(constraint for _, constraint in kept))
    return model, [place for place, _ in kept], notes


def _variation(model: Model, objective: Expansion) -> float:
    """A bound on how far apart the objective's values lie: the lesser of its terms' and its parities'."""
    each = (extremes(term, model.ranges) for term in model.objective)
    by_terms = math.fsum(most - least for least, most in each)
    return min(by_terms, 2 * math.fsum(abs(objective.net_weights()[1:])))


def _penalty_notes(model: Model, unit: str) -> Iterator[str]:
    if not model.constraints:
        return
    subject = "the hard constraint"
    if len(model.constraints) > 1:
        subject = f"one of the {len(model.constraints):,} hard constraints"
    cost = f"Breaking {subject} costs at least {model.penalty:.12g} in the penalised {unit}."
    if model.penalty >= model.safe_penalty:
        yield f"{cost} That provably keeps the optimum; --penalty sets another weight."
    else:
        yield f"{cost} That may not keep the optimum, which {model.safe_penalty:.12g} provably does."


def _size_note(model: Model, parities: int) -> str:
    count = "1 weighted parity" if parities == 1 else f"{parities:,} weighted parities"
    note = (
        f"The model became {count} on {counted(model.bits, 'bit')}: the program's constraints and variables."
    )
    if model.auxiliary:
        note += (
            f" Auxiliary bits, for slack or to split terms of over {SHORT} literals, are {model.auxiliary:,} "
            "of those. A wrong one is penalised too."
        )
    return note

"""Drafts from Python's objects: a polynomial as a dict, and dimod's models, told without importing dimod."""

import dataclasses
import math
import numbers
from collections.abc import Hashable, Mapping
from typing import Any, Protocol

from ...compiler.errors import InputError, found_type
from ..matrices import distinct_names
from .draft import Condition, Draft, Variable, in_name_order
from .model import Term

_DIMOD_MODELS = {
    "BinaryQuadraticModel",
    "QuadraticModel",
    "ConstrainedQuadraticModel",
    "DiscreteQuadraticModel",
    "BinaryPolynomial",
}
_UNBOUNDED = 2**53 - 1  # dimod's bound for an integer that was given none


class DimodModel(Protocol):
    @property
    def variables(self) -> Any: ...


def dimod_kind(given: object) -> str | None:
    """The name of its class, if it is one of dimod's models."""
    names = (one.__name__ for one in type(given).__mro__ if one.__module__.partition(".")[0] == "dimod")
    return next((name for name in names if name in _DIMOD_MODELS), None)


def from_terms(terms: Any, *, spins: bool = False) -> Draft:
    """Of a mapping from tuples of variables to coefficients."""
    if not isinstance(terms, Mapping):
        raise InputError("terms", found_type(terms), 'Give a dict such as {("a", "b", "c"): 2, ("a",): -1}')
    numbered: dict[Hashable, int] = {}
    objective = []
    for key, coefficient in terms.items():
        labels = tuple(sorted(key, key=repr)) if isinstance(key, frozenset) else key
        place = f"terms[{labels!r}]"
        if not isinstance(labels, tuple | list):
            raise InputError(place, "the key is not a tuple of variables", f"Write ({key!r},) for one")
        if not isinstance(coefficient, numbers.Real):
            raise InputError(place, found_type(coefficient), "Give a real number")
        literals = tuple(numbered.setdefault(label, len(numbered) + 1) for label in labels)
        objective.append((place, Term(float(coefficient), literals)))
    names = distinct_names(list(numbered))
    variables = tuple(Variable(name, "terms", "spin" if spins else "integer") for name in names)
    return in_name_order(Draft(variables, tuple(objective), unit="energy" if spins else Draft.unit))


def from_dimod(model: Any) -> Draft:
    kind = dimod_kind(model)
    if kind == "BinaryPolynomial":
        return dataclasses.replace(from_terms(model, spins=model.vartype.name == "SPIN"), unit="energy")
    if kind == "DiscreteQuadraticModel":
        return _from_cases(model)
    labels = list(model.variables)
    numbered = {label: number for number, label in enumerate(labels, 1)}
    names = distinct_names(labels)
    variables = tuple(_variable(model, label, name) for label, name in zip(labels, names, strict=True))
    is_constrained = kind == "ConstrainedQuadraticModel"
    expression, constraints = (model.objective, model.constraints) if is_constrained else (model, {})
    objective = tuple(("objective", term) for term in _terms(expression, numbered))
    conditions = tuple(_condition(one, label, numbered) for label, one in constraints.items())
    return Draft(variables, objective, conditions, "energy")


def _from_cases(model: Any) -> Draft:
    from dimod import ConstrainedQuadraticModel

    constrained = ConstrainedQuadraticModel.from_discrete_quadratic_model(model)
    constrained.objective.offset = model.offset
    note = "Each case is a bit called (variable, case), and a constraint sets one for each variable."
    return dataclasses.replace(from_dimod(constrained), notes=(note,))


def _variable(model: Any, label: Hashable, name: str) -> Variable:
    vartype = (
        getattr(model.vartype, "name", None) or model.vartype(label).name
    )  # one for all, or each its own
    if vartype == "SPIN":
        return Variable(name, "variables", "spin")
    if not hasattr(model, "lower_bound"):
        return Variable(name, "variables")
    bounds = (float(model.lower_bound(label)), float(model.upper_bound(label)))
    low, high = (bound if abs(bound) < _UNBOUNDED else math.copysign(math.inf, bound) for bound in bounds)
    return Variable(name, "variables", "real" if vartype == "REAL" else "integer", low, high)


def _terms(expression: Any, numbered: dict[Hashable, int]) -> tuple[Term, ...]:
    linear = (Term(float(bias), (numbered[label],)) for label, bias in expression.iter_linear())
    pairs = (Term(float(bias), (numbered[u], numbered[v])) for u, v, bias in expression.iter_quadratic())
    return tuple(term for term in (Term(float(expression.offset), ()), *linear, *pairs) if term.coefficient)


def _condition(comparison: Any, label: Hashable, numbered: dict[Hashable, int]) -> Condition:
    place = f"constraints[{label!r}]"
    if comparison.lhs.is_soft():
        raise InputError(
            place, "a soft constraint is not read", "Make it hard, or add its cost to the objective"
        )
    sense, bound = comparison.sense.value, float(comparison.rhs)
    low, high = -math.inf if sense == "<=" else bound, math.inf if sense == ">=" else bound
    return Condition(place, _terms(comparison.lhs, numbered), low, high)

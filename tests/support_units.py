"""Compares a problem with its input by brute force, in the input's own names and unit."""

import itertools
import math

import numpy as np
import pytest


def own_value(problem, named):
    """The input's objective at values for its variables, by way of the problem's F."""
    origin = problem.origin
    used = [named[name] for place, name in enumerate(origin.names) if place not in origin.unused]
    return float(origin.value(problem.objective([(1 - one) // 2 for one in used] if origin.spins else used)))


def assert_means(problem, names, value, *, lowest=False, spins=False):
    """`value` gives the input's objective for a dict of its variables."""
    origin = problem.origin
    assert (sorted(origin.names), origin.lower_is_better) == (sorted(map(str, names)), lowest)
    wanted = []
    for values in itertools.product((1, -1) if spins else (0, 1), repeat=len(names)):
        wanted.append(value(dict(zip(names, values, strict=True))))
        named = dict(zip(map(str, names), values, strict=True))
        assert own_value(problem, named) == pytest.approx(wanted[-1], rel=1e-9, abs=1e-9)
    table = np.array(list(itertools.product((0, 1), repeat=problem.variables)))
    best = origin.named(table[problem.objective(table).argmax()])
    reached = value({name: best[str(name)] for name in names})
    assert reached == pytest.approx(min(wanted) if lowest else max(wanted), rel=1e-9, abs=1e-9)


def cut_of(edges):
    return lambda sides: sum(weight for u, v, weight in edges if sides[u] != sides[v])


def model_of(terms, constant=0):
    """A term with one variable twice is linear."""
    return lambda x: constant + sum(value * x[u] * (1 if u == v else x[v]) for u, v, value in terms)


def satisfied_by(clauses):
    """Each is a weight and DIMACS literals, and holds if an odd number of those is true."""
    return lambda x: sum(
        weight for weight, literals in clauses if sum(x[abs(one)] == (one > 0) for one in literals) % 2
    )


def notes(problem):
    return " ".join(problem.origin.notes)


def scores_by_assignment(problem):
    """For each tuple of the input's values, the best score over all the bits that give it."""
    origin = problem.origin
    table = np.arange(2**problem.variables)[:, None] >> np.arange(problem.variables) & 1
    objectives = problem.objective(table)
    order = np.argsort(objectives)  # so that the best comes last
    values = map(tuple, origin.assignment(table[order]).tolist())
    return dict(zip(values, origin.value(objectives[order]).tolist(), strict=True))


def assert_keeps(problem, domains, value, is_feasible=lambda x: True, *, lowest=False):
    """Every feasible assignment scores its `value`, and every other scores worse than all of those."""
    origin, sign = problem.origin, -1 if lowest else 1
    assert (sorted(origin.names), origin.lower_is_better) == (sorted(domains), lowest)
    scores = scores_by_assignment(problem)
    table = list(itertools.product(*(domains[name] for name in origin.names)))
    named = [dict(zip(origin.names, row, strict=True)) for row in table]
    wanted = {row: value(x) for row, x in zip(table, named, strict=True) if is_feasible(x)}
    assert origin.model.feasible(table).tolist() == [row in wanted for row in table]
    assert origin.model.value(list(wanted)) == pytest.approx(list(wanted.values()))
    assert set(scores) <= set(table)
    assert origin.unused or set(wanted) <= set(scores)
    for row, score in scores.items():
        if row in wanted:
            assert math.isclose(score, wanted[row], abs_tol=1e-9)
        else:
            assert sign * score < min(sign * one for one in wanted.values())
    assert max(sign * one for one in scores.values()) == pytest.approx(
        max(sign * one for one in wanted.values())
    )

"""Codes that are more than a table of bits: over F_p, quasi-cyclic, and square in an alist file."""

import itertools

import numpy as np
import pytest

from mdqi_cirq import InputError
from support_files import lines
from support_units import notes

CHECKS = np.array([[3, 2, 0, 1, 0], [0, 4, 4, 0, 0], [1, 0, 2, 0, 3]])
BASE = [[0, 1, 2, 3], [1, -1, 0, 0], [2, 0, -1, 4]]  # its first row and column count up, as labels do


def alist(checks, p=None, pad=False):
    """With `p`, each place is followed by its value."""
    weights = [np.count_nonzero(side, axis=1) for side in (checks.T, checks)]
    rows = [[*checks.shape[::-1], *([p] if p else [])], map(max, weights), *weights]
    for side, counts in zip((checks.T, checks), weights, strict=True):
        for line in side:
            entries = [(place + 1, line[place]) for place in np.flatnonzero(line)]
            entries += [(0, 0)] * (max(counts) - len(entries) if pad else 0)
            rows.append([number for entry in entries for number in entry[: 2 if p else 1]])
    return lines(rows)


@pytest.mark.parametrize("pad", [True, False])
@pytest.mark.parametrize("p", [5, 11])
def test_an_alist_over_a_prime_field_keeps_its_values(p, pad, read):
    targets = [1, 0, 4, 2, 3]
    weights = np.array([1, 1, 1, 3, 3])
    problem = read(alist(CHECKS, p, pad), targets="1,0,4,2,3", weights="1,3")
    assert (problem.p, problem.rows.tolist()) == (p, CHECKS.T.tolist())
    table = np.array(list(itertools.product(range(p), repeat=3)))
    assert problem.origin.value(problem.objective(table)) == pytest.approx(
        (table @ CHECKS % p == targets) @ weights
    )


def test_a_square_alist_says_which_way_it_was_read(read):
    checks = np.triu(np.ones((5, 5), int))
    problem = read(alist(checks))
    assert problem.rows.tolist() == checks.T.tolist()
    assert "columns" in notes(problem) and 'constraints="rows"' in notes(problem)
    assert read(alist(checks), constraints="rows").rows.tolist() == checks.tolist()


@pytest.mark.parametrize(
    ("text", "size", "options"),
    [
        (lines(BASE), 5, {"circulant": 5}),
        ("Rate 1/4\n" + lines(BASE).replace(" ", ","), 7, {"circulant": 7}),
        (lines(BASE), 3, {"circulant": 3}),
        ("4 3 5\n\n" + lines(BASE), 5, {}),
    ],
    ids=range(4),
)
def test_a_base_matrix_is_lifted_with_circulants(text, size, options, read):
    identity = np.eye(size, dtype=int)
    checks = np.block(
        [[np.roll(identity, shift, 1) if shift >= 0 else 0 * identity for shift in row] for row in BASE]
    )
    assert read(text, **options).rows.tolist() == checks.T.tolist()


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (lines(BASE), {}, "the size of its circulants with `circulant`"),
        ("0 0 0 0\n0 2 4 1\n", {}, "the size of its circulants with `circulant`"),
        (lines(BASE), {"circulant": 10**9}, "circulant: 4,000,000,000 constraints are too many"),
        (lines(BASE), {"circulant": 0}, "circulant"),
        (lines(BASE).replace("4", "-2"), {"circulant": 5}, "line 3: '-2' is not a shift"),
        (lines(BASE)[:-3], {"circulant": 5}, "line 3: it has 3 cells"),
        (alist(CHECKS, 8), {}, "line 1: the third number is the size of the field, and 8 is not a prime"),
        (alist(CHECKS, 3), {}, "line 5: the place 1 is not followed by a value from 1 to 2"),
        (
            alist(CHECKS, 5).replace("1 3 3 1", "1 2 3 1"),
            {},
            "line 5: the lists of the columns and of the rows disagree",
        ),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_code_is_refused_with_its_place_and_cause(text, options, message, read):
    with pytest.raises(InputError) as error:
        read(text, **options)
    assert message in str(error.value)

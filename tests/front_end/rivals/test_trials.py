import itertools
import math

import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.reports.trials import trial_sentences
from mdqi_cirq.rivals.trials import Run, log_chance
from support import field_signs, field_table, random_opi

# Khattar et al., arXiv:2510.10967: Prange's and XP's trials for n = 60, 70, 80, 90 and 100.
PUBLISHED = {
    (10, 1033): (
        [5.49e19, 1.26e22, 4.30e24, 1.07e27, 1.75e29],
        [1.92e15, 4.64e16, 1.22e18, 2.08e19, 2.56e20],
    ),
    (12, 4179): (
        [2.02e23, 4.75e26, 9.48e29, 1.41e33, 2.10e36],
        [4.02e20, 1.97e23, 7.99e25, 2.27e28, 5.91e30],
    ),
}


@pytest.mark.parametrize(("bits", "modulus"), PUBLISHED)
@pytest.mark.parametrize("row", [0, *(pytest.param(row, marks=pytest.mark.large) for row in (1, 2, 3)), 4])
def test_the_published_counts_are_reproduced(row, bits, modulus):
    variables, length = 60 + 10 * row, 2**bits - 1
    targets = [{"quadric": [1 << place for place in range(bits)]}] * length
    problem = mdqi_cirq.Problem.opi(range(1, length + 1), targets, p=2, modulus=modulus, variables=variables)
    trials = mdqi_cirq.predict(problem, degree=variables // 2, rivals=False).report["trials"]
    for method, published in zip(("prange", "xp"), PUBLISHED[bits, modulus], strict=True):
        assert 10 ** trials[method]["asymptotic"]["value"] == pytest.approx(published[row], rel=0.01)
        assert trials[method]["finite"]["value"] < trials[method]["asymptotic"]["value"] - 1


@pytest.mark.parametrize("seed", range(10))
def test_the_chance_is_that_of_brute_force(seed):
    rng = np.random.default_rng(seed)
    run = Run(rng.integers(1, 9, 3), rng.choice([1, 3, 0.25, 1.1], 3), rng.choice([1, 0.5, 0.03, 0.9], 3))
    for satisfied in run.sizes @ run.weights * np.array([0.1, 0.6, 0.9, 1]):
        wanted = sum(
            math.prod(
                math.comb(n, k) * c**k * (1 - c) ** (n - k)
                for n, k, c in zip(run.sizes, held, run.chances, strict=True)
            )
            for held in itertools.product(*map(range, run.sizes + 1))
            if held @ run.weights >= satisfied - 1e-9
        )
        assert log_chance(run, satisfied) == pytest.approx(math.log(wanted), abs=1e-8)


def test_with_weights_it_is_near_the_share_of_pranges_own_runs():
    """Its runs give the assignments that satisfy the heaviest constraints, all equally often."""
    rng, found, wanted = np.random.default_rng(0), [], []
    for _ in range(30):
        problem = random_opi(rng, 11, 8, 3)
        predicted, signs = mdqi_cirq.predict(problem, rivals=False), field_signs(problem, field_table(11, 3))
        runs = signs[(signs[:, np.flatnonzero(problem.weights == 3)[:3]] > 0).all(axis=1)]
        found.append((runs @ problem.weights >= predicted.expectation).mean())
        wanted.append(10 ** -predicted.report["trials"]["prange"]["finite"]["value"])
    assert np.mean(found) == pytest.approx(np.mean(wanted), abs=0.02) and 0.1 < np.mean(wanted) < 0.9


def test_an_estimate_has_them_too_and_other_codes_have_none():
    estimated, predicted = mdqi_cirq.estimate("example:opi5", effort=0), mdqi_cirq.predict("example:opi5")
    assert estimated.report["trials"] == predicted.report["trials"]
    assert "Prange's method takes" in trial_sentences(estimated.report)[0]
    assert "trials" not in mdqi_cirq.predict("example:ternary_golay11").report


def test_weights_with_no_common_unit_are_said_to_have_none():
    problem = mdqi_cirq.Problem.opi(range(31), set(range(15)), np.sqrt(np.arange(2, 33)), p=31, variables=9)
    assert (
        "common unit" in mdqi_cirq.predict(problem, rivals=False).report["trials"]["prange"]["finite"]["note"]
    )

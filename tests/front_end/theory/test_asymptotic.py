import collections
import itertools
import math

import numpy as np
import pytest
from scipy.optimize import minimize

import mdqi_cirq
from mdqi_cirq import theory
from support import bit_table, code_distance


@pytest.mark.parametrize("seed", range(20))
def test_gamma_is_the_maximum_that_a_general_optimiser_finds(seed):
    rng, count = np.random.default_rng(seed), 1 + seed % 5
    weights, sizes, mu = rng.uniform(0.5, 5, count), rng.integers(1, 9, count), rng.uniform(0.02, 0.8)
    kappa, theta = rng.normal(size=count) * (seed % 2), sizes / sizes.sum()

    def value(alpha):
        return theta * weights @ (kappa * alpha + 2 * np.sqrt(alpha * (1 - alpha)))

    budget = {"type": "ineq", "fun": lambda alpha: mu - theta @ alpha}
    bounds = [(1e-9, 1 - 1e-9)] * count
    peer = minimize(
        lambda alpha: -value(alpha), np.full(count, mu / 2), bounds=bounds, constraints=budget, tol=1e-13
    )
    found = theory.gamma(weights, sizes, mu, kappa)
    assert theta @ found.alpha <= mu + 1e-12
    assert (found.value, value(found.alpha)) == pytest.approx((-peer.fun, -peer.fun), abs=1e-6)


@pytest.mark.parametrize(("p", "r"), [(2, 1), (7, 2), (5, 4)])
def test_the_eigenvalue_stays_below_gamma_and_approaches_it(p, r):
    spread, kappa = 2 * math.sqrt(r * (p - r)) / p, (p - 2 * r) / math.sqrt(r * (p - r))
    limit = (2 * r / p - 1) * 2 + spread * theory.gamma([1, 3], [1, 1], 0.1, kappa).value
    gaps = [
        limit - theory.top_eigenvalue([1, 3], [m // 2] * 2, m // 10, r / p) / m for m in (20, 100, 500, 2500)
    ]
    assert all(0 < later < earlier / 2 for earlier, later in itertools.pairwise(gaps))
    assert gaps[-1] < 0.04


@pytest.mark.parametrize(
    ("weight", "rate", "ratio"),
    [
        (1, 0.1, 0.717945),
        (1, 0.5, 0.933013),
        (2, 0.25, 0.841177),
        (3, 0.5, 0.947009),
        (10, 0.1, 0.774421),
        (0.25, 0.75, 0.989658),
    ],
)
def test_the_opi_ratios(weight, rate, ratio):
    assert theory.opi_ratio(weight, rate) == pytest.approx(ratio, abs=1e-6)
    heavy = max(weight, 1 / weight)
    wanted = 0.5 + heavy / (1 + heavy) * rate if rate <= 0.5 else (heavy + rate) / (1 + heavy)
    assert theory.prange_ratio(weight, rate) == pytest.approx(wanted)
    assert wanted < ratio


def test_weighted_opi_at_521():
    problem = mdqi_cirq.Problem.opi(
        range(1, 521), set(range(260)), [1] * 260 + [3] * 260, p=521, variables=260
    )
    predicted = mdqi_cirq.predict(problem, degree=129)
    assert predicted.exact and predicted.expectation == pytest.approx(902.305403, abs=1e-6)
    report = predicted.report
    assert report["rivals"]["winner"] == "mdqi"
    assert report["theory"]["opi_ratio"]["value"] == pytest.approx(theory.opi_ratio(3, 0.5), abs=2e-3)
    share = (1 + report["rivals"]["prange"]["value"] / 1040) / 2
    assert report["theory"]["prange_ratio"]["value"] == pytest.approx(share, abs=5e-3)


@pytest.mark.parametrize(("weight", "name"), [(1e-4, "weak"), (2, "crossover"), (1e4, "strong")])
def test_a_regimes_leading_term_is_near_gamma(weight, name):
    regime = theory.two_block_regime([1, weight], [1, 3], 0.1, 0.3)
    assert regime.name == name
    assert regime.leading_term == pytest.approx(theory.gamma([1, weight], [1, 3], 0.1, 0.3).value, 1e-3)


def test_shots_violate_the_share_beta_of_each_block():
    """The eigenvalue's derivative by a block's weight is that block's mean sum of signs."""
    sizes, weights = [1200, 800], np.array([1.0, 2.0])
    profile = theory.concentration_profile(theory.gamma(weights, sizes, 0.08).alpha)
    for step, size, beta in zip(1e-3 * np.eye(2), sizes, profile, strict=True):
        low, high = (theory.top_eigenvalue(weights + sign * step, sizes, 160) for sign in (-1, 1))
        assert (1 - (high - low) / 2e-3 / size) / 2 == pytest.approx(beta, abs=0.015)


@pytest.mark.parametrize("name", ["hamming8", "bch15", "heawood"])
def test_no_profile_has_more_assignments_than_its_bound(name):
    problem = mdqi_cirq.load(f"example:{name}")
    distance = code_distance(problem.rows) if problem.constraints < 16 else 6
    members = problem.weights[:, None] == np.unique(problem.weights)
    sizes, n = members.sum(axis=0).tolist(), problem.variables
    profiles = (bit_table(n) @ problem.rows.T + problem.targets) % 2 @ members
    for profile, count in collections.Counter(map(tuple, profiles.tolist())).items():
        options = []
        for degrees in itertools.product(range((distance + 1) // 2), repeat=len(sizes)):
            values = [
                sum((-1) ** a * math.comb(x, a) * math.comb(m - x, k - a) for a in range(k + 1))
                for m, x, k in zip(sizes, profile, degrees, strict=True)
            ]
            if 2 * sum(degrees) < distance and all(values):
                options.append(2**n * math.prod(map(math.comb, sizes, degrees)) / math.prod(values) ** 2)
        bound = 2 ** theory.log2_profile_bound(sizes, profile, variables=n, distance=distance)
        assert count <= bound + 1e-9 and bound == pytest.approx(min(options))


def test_the_profile_bound_at_a_hundred_thousand_constraints():
    """It is then near the count for a random code, 2^(n - m) C(m, violated)."""
    bound = theory.log2_profile_bound([10**5], [40_000], variables=50_000, distance=4001)
    assert 0 <= bound - (math.log2(math.comb(10**5, 40_000)) - 50_000) < 20


@pytest.mark.parametrize(
    ("call", "place"),
    [
        (lambda: theory.gamma([1, -1], [1, 1], 0.1), "weights"),
        (lambda: theory.gamma([1, 2], [1], 0.1), "sizes"),
        (lambda: theory.gamma([1], [1], 2), "mu"),
        (lambda: theory.gamma([1], [1], 0.1, [0, 0]), "kappa"),
        (lambda: theory.two_block_regime([1], [1], 0.1), "weights"),
        (lambda: theory.opi_ratio(2, float("nan")), "rate"),
        (lambda: theory.top_eigenvalue([1], [2.5], 1), "sizes"),
        (lambda: theory.top_eigenvalue([1], [2], 1, 1), "accepted"),
        (lambda: theory.top_eigenvalue([1, 2, 3], [10**5] * 3, 10**4), "degree"),
        (lambda: theory.log2_profile_bound([3], [4], variables=2, distance=3), "violated"),
    ],
)
def test_a_bad_argument_is_named(call, place):
    with pytest.raises(mdqi_cirq.InputError) as error:
        call()
    assert error.value.place == place

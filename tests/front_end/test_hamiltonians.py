import dataclasses
import itertools
import math
from fractions import Fraction

import cirq
import numpy as np
import pytest
import scipy.linalg

import mdqi_cirq
from mdqi_cirq import Hamiltonian
from mdqi_cirq.cli.scores import objective_lines
from mdqi_cirq.compiler.codes.code import Code
from mdqi_cirq.compiler.ir.builder import Builder
from mdqi_cirq.compiler.ir.circuit import Op
from mdqi_cirq.design import gibbs as choice
from mdqi_cirq.design.settle import make_program
from mdqi_cirq.theory.hamiltonian.bounds import BoundedFits
from mdqi_cirq.theory.hamiltonian.spectrum import spectrum_of
from support import (
    code_distance,
    compiled,
    pauli_matrix,
    random_stabilisers,
    seeds,
    system_state,
    toric_code,
    trace_norm,
)

pytestmark = pytest.mark.usefixtures("shared_passes")


def random_terms(seed):
    """Products of a few generators, with repeats, signs and the identity. Also the degree that they allow."""
    rng = np.random.default_rng(seed)
    qubits = int(rng.integers(1, 6))
    generators = random_stabilisers(rng, qubits, int(rng.integers(max(1, qubits - 1), qubits + 1)))
    choices = [*np.eye(len(generators)), *(rng.random((rng.integers(3), len(generators))) < 0.8)]
    identity = cirq.DensePauliString("I" * qubits)
    strings = [math.prod(itertools.compress(generators, row), start=identity) for row in choices] + [
        identity
    ] * (seed % 2)
    terms = ["".join("IXYZ"[one] for one in string.pauli_mask) for string in strings]
    distinct = sorted(set(terms) - {"I" * qubits})
    distance = code_distance(
        np.array([[one in pair for pair in ("ZY", "XY") for one in term] for term in distinct], int)
    )
    degree = int(rng.integers(1, 7)) if distance is None else (distance - 1) // 2
    return (
        terms,
        rng.choice([1, -1, 0.4, -2.3], len(terms)) + 0.01 * (np.arange(len(terms)) >= len(generators)),
        degree,
    )


def gibbs_state(matrix, beta):
    state = scipy.linalg.expm(-beta * matrix)
    return state / state.trace()


def squared(matrix, polynomial):
    root = sum(value * np.linalg.matrix_power(matrix, power) for power, value in enumerate(polynomial))
    return root @ root / np.trace(root @ root)


@pytest.mark.parametrize("seed", seeds(12, 40))
def test_the_circuit_leaves_the_density_matrix_of_the_definition(seed):
    terms, weights, degree = random_terms(seed)
    polynomial, matrix = np.random.default_rng(seed).normal(size=degree + 1), pauli_matrix(terms, weights)
    device, textbook = (
        ["all-to-all", "willow_pink", "all-to-all", "weber"][seed % 4],
        seed % 6 == 0 and len(terms) < 6,
    )
    decoder = "auto" if seed % 5 == 0 else "lookup"
    result = mdqi_cirq.compile(
        Hamiltonian(terms, weights, polynomial=polynomial, decoder=decoder),
        device,
        effort=0,
        textbook=textbook,
    )
    wanted, predicted = squared(matrix, polynomial), result.report["prediction"]
    assert trace_norm(system_state(result) - wanted) < 1e-4
    assert predicted["exact"]
    assert predicted["expectation"] == pytest.approx(np.trace(wanted @ matrix).real, abs=1e-9)
    assert predicted["random"] == pytest.approx(matrix.trace().real / len(matrix))
    assert mdqi_cirq.validate(result).failures == mdqi_cirq.validate(result, method="sampled").failures == ()


def test_the_random_terms_include_products_that_are_minus_the_identity():
    problems = [Hamiltonian(*random_terms(seed)[:2], beta=1) for seed in range(40)]
    assert sum(problem.targets.any() for problem in problems) >= 3
    assert sum(any("Y" in term for term in problem.terms) for problem in problems) >= 20


@pytest.mark.parametrize("textbook", [False, True])
@pytest.mark.parametrize(
    "terms", [["XX", "YY", "ZZ"], ["XXX", "XYY", "YXY", "-YYX"], ["YYI", "IYY", "YIY"], ["IZI"]]
)
def test_terms_whose_product_has_a_sign_or_that_leave_qubits_idle(terms, textbook):
    weights = [1, 0.5, -2, 1][: len(terms)]
    result = mdqi_cirq.compile(
        Hamiltonian(terms, weights, polynomial=[1, -0.6], decoder="lookup"), "all-to-all", textbook=textbook
    )
    signed = [-weight if term[0] == "-" else weight for term, weight in zip(terms, weights, strict=True)]
    matrix = pauli_matrix([term.lstrip("-") for term in terms], signed)
    assert trace_norm(system_state(result) - squared(matrix, [1, -0.6])) < 1e-4


@pytest.mark.parametrize("device", ["all-to-all", "willow_pink"])
@pytest.mark.parametrize("name", ["ising_ring6", "five_qubit_code"])
def test_the_default_takes_a_quarter_of_the_textbooks_gates(name, device):
    ours, textbook = (compiled(name, device, textbook=form).report["resources"] for form in (False, True))
    assert 4 * ours["two_qubit_gates"] <= textbook["two_qubit_gates"] and ours["qubits"] < textbook["qubits"]
    assert mdqi_cirq.validate(compiled(name, device, textbook=False))


def test_a_pauli_sum_is_read_in_the_order_of_its_qubits():
    a, b, c = cirq.LineQubit.range(3)
    total = 0.5 * cirq.X(a) * cirq.X(c) - cirq.Y(c) * cirq.Y(a) + 2
    for qubits in (None, [c, b, a]):
        problem = Hamiltonian(total, polynomial=[1, 0.3, -0.2], qubits=qubits)
        wanted = squared(total.matrix(qubits), [1, 0.3, -0.2])
        assert trace_norm(system_state(mdqi_cirq.compile(problem, effort=0)) - wanted) < 1e-4
    assert Hamiltonian(list(total), [1, 3, 1], beta=1).weights.tolist() == [0.5, -3]
    for wrong, options in ((1j * total, {}), (total, {"qubits": [a, b]})):
        with pytest.raises(mdqi_cirq.InputError):
            Hamiltonian(wrong, beta=1, **options)


@pytest.mark.parametrize("seed", range(30))
def test_the_spectrum_is_that_of_the_matrix(seed):
    terms, weights, _ = random_terms(seed)
    problem = Hamiltonian(terms, weights, beta=1)
    found = spectrum_of(Code(problem.rows), abs(problem.weights), problem.targets ^ (problem.weights < 0))
    counts = np.rint(np.exp(found.log_shares) * 2**problem.qubits).astype(int)
    wanted = np.linalg.eigvalsh(pauli_matrix(terms, weights))
    assert np.repeat(found.energies, counts) + problem.constant == pytest.approx(wanted, abs=1e-9)


@pytest.mark.parametrize("known", [True, False])
@pytest.mark.parametrize(("beta", "delta"), [(0.5, 0.01), (-0.2, 0.1), (3, 1e-3), (0, 0.01)])
def test_a_gibbs_state_on_willow_is_within_its_delta(beta, delta, known, monkeypatch, tmp_path):
    """Without the spectrum, the degree rests on a bound."""
    if not known:
        monkeypatch.setattr(choice, "spectrum_of", lambda *_: None)
    terms, weights = ["XZII", "ZXZI", "IZXZ", "IIZY", "IIII"], [-1, -1, 0.6, 0.35, 0.5]
    problem, matrix = Hamiltonian(terms, weights, beta=beta, delta=delta), pauli_matrix(terms, weights)
    mdqi_cirq.compile(problem, effort=0, decoder="linear").save(tmp_path)
    result, wanted = mdqi_cirq.load_result(tmp_path), gibbs_state(matrix, beta)
    gibbs, verdict = result.report["hamiltonian"]["gibbs"], mdqi_cirq.validate(result)
    distance = trace_norm(system_state(result) - wanted)
    assert verdict.failures == () and verdict.gibbs_distance == pytest.approx(distance / 2, abs=1e-5)
    assert distance - 1e-5 <= gibbs["reached"]["value"] <= delta
    assert gibbs["lowest_degree"] <= gibbs["paper_degree"]
    assert result.problem.degree == min(gibbs["lowest_degree"], 4)
    assert gibbs["product"] == (result.problem.degree == 4)
    if not gibbs["product"]:
        assert (
            trace_norm(system_state(result) - squared(matrix - 0.5 * np.eye(16), gibbs["polynomial"])) < 1e-4
        )
    assert gibbs["reached"]["kind"] == ("exact" if known or gibbs["product"] else "upper bound")
    if known:
        assert gibbs["reached"]["value"] == pytest.approx(distance, abs=1e-5)
        assert gibbs["energy"]["value"] == pytest.approx(np.trace(wanted @ matrix).real)


def test_no_polynomial_of_lower_degree_is_found_to_meet_delta():
    problem = mdqi_cirq.load("example:cluster5")
    energies = np.linalg.eigvalsh(pauli_matrix(problem.terms, problem.weights))
    wanted = scipy.special.softmax(-problem.beta * energies)
    degree = mdqi_cirq.predict(problem).report["hamiltonian"]["gibbs"]["lowest_degree"] - 1

    def distance(polynomial):
        squares = np.polyval(polynomial, energies) ** 2
        return abs(squares / squares.sum() - wanted).sum()

    start = np.polyfit(energies, np.sqrt(wanted), degree)
    peer = scipy.optimize.minimize(distance, start, method="Nelder-Mead", tol=1e-10).fun
    lower = mdqi_cirq.predict(problem, degree=degree).report
    assert problem.delta < peer and lower["hamiltonian"]["gibbs"]["reached"]["value"] < 1.02 * peer
    assert "misses its delta" in lower["warnings"][0]


def test_a_delta_out_of_reach_is_compiled_only_on_request():
    ring = mdqi_cirq.load("example:ising_ring6")
    problem = Hamiltonian(ring.terms, ring.weights, beta=0.8, decoder="lookup")
    with pytest.raises(
        mdqi_cirq.InputError, match=r"distance is 6\. .* Degree 2 reaches a delta of .* `degree=2`"
    ) as error:
        mdqi_cirq.compile(problem)
    result = mdqi_cirq.compile(problem, degree=2, effort=0)
    distance = trace_norm(system_state(result) - gibbs_state(pauli_matrix(ring.terms, ring.weights), 0.8))
    assert f"{distance:.3g}" in str(error.value) and distance > 0.01
    assert mdqi_cirq.validate(result) and mdqi_cirq.predict(problem).report["warnings"]
    with pytest.raises(mdqi_cirq.InputError, match="degree: 3 is out of reach"):
        mdqi_cirq.compile(problem, degree=3)


def exact_reference(sizes, weights, polynomial, layers):
    """The paper's Krawtchouk sum, in rational numbers."""
    tables = [
        np.array([[sum((-1) ** u * math.comb(j, u) * math.comb(m - j, s - u) for u in range(min(s, j) + 1))
                   for s in range(m + 1)] for j in range(len(polynomial))], object)
        for m in sizes
    ]  # fmt: skip
    energies = np.add.outer(
        *(Fraction(g) * np.arange(m, -m - 1, -2).astype(object) for g, m in zip(weights, sizes, strict=True))
    )
    values = {e: sum(Fraction(a) * e**k for k, a in enumerate(polynomial)) for e in set(energies.flat)}
    unit = math.lcm(*(value.denominator for value in values.values()))
    sums = tables[0] @ np.vectorize(lambda e: int(values[e] * unit), [object])(energies) @ tables[1].T
    squares = [
        sums[a, b] * abs(sums[a, b]) * math.comb(sizes[0], a) * math.comb(sizes[1], b) for a, b in layers
    ]
    total = sum(map(abs, squares))
    return [math.copysign(math.sqrt(abs(one) / total), one / total) for one in squares]


@pytest.mark.parametrize("kind", ["taylor", "chebyshev", "random"])
def test_the_reference_state_is_exact_at_degree_60(kind):
    polynomial = {
        "taylor": [(-0.15) ** k / math.factorial(k) for k in range(61)],
        "chebyshev": np.polynomial.chebyshev.cheb2poly([0] * 60 + [1]) / 256.0 ** np.arange(61),
        "random": np.random.default_rng(0).normal(size=61) / 100.0 ** np.arange(61),
    }[kind]
    terms = ["I" * place + "Z" + "I" * (199 - place) for place in range(200)]
    found = make_program(Hamiltonian(terms, [1.5] * 120 + [0.75] * 80, polynomial=polynomial)).amplitudes
    wanted = exact_reference([120, 80], [1.5, 0.75], polynomial, found.layers.tolist())
    assert found.values == pytest.approx(wanted, abs=1e-9)


def test_a_large_toric_code_is_predicted_and_counted():
    """Its stars and its plaquettes are each independent spins but for one parity, which hardly counts."""
    problem = Hamiltonian(toric_code(8), [-1] * 64 + [-0.5] * 64, beta=0.3)
    result = mdqi_cirq.estimate(problem, "all-to-all", effort=0, decoder="majority")
    gibbs, energy = result.report["hamiltonian"]["gibbs"], -64 * (math.tanh(0.3) + 0.5 * math.tanh(0.15))
    assert gibbs["energy"]["value"] == pytest.approx(energy) and gibbs["reached"]["value"] <= 0.01
    assert result.report["prediction"]["expectation"] == pytest.approx(energy, 0.01)
    assert result.report["decoder"] == "majority" and mdqi_cirq.validate(result).sampled_errors
    assert mdqi_cirq.validate(result)


def test_a_wrong_circuit_or_report_fails_validation():
    result = compiled("cluster5")
    *body, last = result.circuit
    (system,) = (op for op in last if cirq.measurement_key_name(op) == "z")
    bent = cirq.Circuit(body, cirq.rz(0.02)(system.qubits[2]), cirq.Moment(last))
    assert any(
        "fidelity" in text for text in mdqi_cirq.validate(dataclasses.replace(result, circuit=bent)).failures
    )
    gibbs = result.report["hamiltonian"]["gibbs"] | {"reached": {"value": 0.001, "kind": "exact"}}
    boastful = dataclasses.replace(result, report=result.report | {"hamiltonian": {"gibbs": gibbs}})
    assert "trace norm" in mdqi_cirq.validate(boastful).failures[0]


def test_shots_of_a_diagonal_hamiltonian_have_its_energy():
    result = compiled("ising_ring6", "all-to-all", textbook=False)
    shots = mdqi_cirq.sample(result, 4000)
    assert shots.values.mean() == pytest.approx(result.report["prediction"]["expectation"], abs=0.1)
    assert result.problem.objective(shots.best) == shots.values.min()


@pytest.mark.parametrize(
    ("terms", "options", "message"),
    [
        (["ZZ", "ZQ"], {"beta": 1}, r"terms\[1\]: 'ZQ' is not a Pauli string"),
        (["ZZ", "Z"], {"beta": 1}, "it has 1 letters"),
        (["ZZ", "-ZZ", "II"], {"beta": 1}, "none is left"),
        ([], {"beta": 1}, "none is left"),
        ("ZZ", {"beta": 1}, "found a str"),
        (["ZZ"], {}, "neither it nor beta"),
        (["ZZ"], {"beta": 1, "polynomial": [1]}, "beta is given too"),
        (["ZZ"], {"beta": 1, "delta": 0}, "delta: found 0"),
        (["ZZ"], {"beta": float("inf")}, "beta: found inf"),
        (["ZZ"], {"beta": 1e308}, "beta: 1e.308 times"),
        (["ZZ", "ZZ"], {"weights": 1e308, "beta": 1}, r"terms\[0\]: its weight"),
        (1e300 * cirq.Z(cirq.q(0)), {"weights": 1e300, "beta": 1}, "its weight is inf"),
        (cirq.Z(cirq.q(0)) + cirq.Z(cirq.q(1)), {"beta": 1, "qubits": 2}, "qubits: found 2"),
        (cirq.DensePauliString("ZZ"), {"beta": 1}, "not a Pauli string on qubits"),
        (cirq.Z, {"beta": 1}, "not a Pauli string on qubits"),
        (cirq.H(cirq.q(0)), {"beta": 1}, "not a Pauli string on qubits"),
        (cirq.Circuit(), {"beta": 1}, "found a Circuit"),
        (["ZZ"], {"polynomial": [0, 0]}, "all are 0"),
        (["ZZ"], {"polynomial": [-1, 0, 1]}, r"P\(H\) is 0"),
        (["ZZ"], {"polynomial": [1, 1], "degree": 2}, "has degree 1"),
        (["ZZ"], {"polynomial": [1, 1], "decoder": "bit-flip"}, "failed decoding"),
        (["ZI", "IZ", "ZZ"], {"polynomial": [1, 1, 1], "decoder": "lookup"}, "distance is 3"),
    ],
)
def test_bad_input_is_refused(terms, options, message):
    with pytest.raises(mdqi_cirq.InputError, match=message):
        mdqi_cirq.predict(Hamiltonian(terms, **options))


def test_the_best_gibbs_state_of_independent_terms_is_exact_and_cheaper():
    lowest, best = compiled("cluster5", degree=3), compiled("cluster5")
    assert mdqi_cirq.validate(best).gibbs_distance < 1e-5
    assert 2 * best.report["resources"]["two_qubit_gates"] < lowest.report["resources"]["two_qubit_gates"]


def fields(count):
    return ["I" * place + "ZXY"[place % 3] + "I" * (count - 1 - place) for place in range(count)]


@pytest.mark.parametrize("beta", [3, -0.7, 1e-9, 0, 1e4])
@pytest.mark.parametrize("textbook", [False, True])
def test_the_product_state_is_the_gibbs_state_at_any_temperature(beta, textbook):
    terms, weights = ["XZI", "ZXZ", "IZY"], np.array([-1, 0.6, 0.35])
    result = mdqi_cirq.compile(
        Hamiltonian(terms, weights, beta=beta, degree="best"), "all-to-all", textbook=textbook
    )
    energies, vectors = np.linalg.eigh(pauli_matrix(terms, weights))
    chances = scipy.special.softmax(-beta * energies)
    assert trace_norm(system_state(result) - vectors * chances @ vectors.conj().T) < 1e-4
    assert result.report["prediction"]["expectation"] == pytest.approx(chances @ energies, 1e-6, 1e-15)
    assert mdqi_cirq.validate(result)


@pytest.mark.parametrize("weights", [np.linspace(0.5, 1.5, 24), np.ones(1000)])
def test_independent_terms_reach_any_delta_however_many_weights_they_have(weights):
    report = mdqi_cirq.estimate(
        Hamiltonian(fields(len(weights)), weights, beta=3), "all-to-all", effort=0
    ).report
    assert (
        report["hamiltonian"]["gibbs"]["reached"] == {"value": 0, "kind": "exact"} and not report["warnings"]
    )
    assert report["prediction"]["expectation"] == pytest.approx(-weights @ np.tanh(3 * weights))
    assert report["logical"]["two_qubit_gates"] <= len(weights)


@pytest.mark.parametrize("seed", range(30))
def test_the_bound_without_a_spectrum_holds_at_every_degree(seed):
    problem = Hamiltonian(*random_terms(seed)[:2], beta=(-2) ** (seed % 5) / 20)
    energies = np.linalg.eigvalsh(pauli_matrix(problem.terms, problem.weights))
    fits = BoundedFits(abs(problem.weights), code_distance(problem.rows), problem.beta, 0.01)
    for fit in map(fits.at, range(12)):
        squares = np.polyval(np.array(fit.powers[::-1], float), energies) ** 2
        distance = abs(squares / squares.sum() - scipy.special.softmax(-problem.beta * energies)).sum()
        assert distance <= fit.distance + 1e-14
    assert fit.distance < 0.1


def test_a_bound_is_never_given_as_a_need():
    pairs = [
        (6 * r + c, 6 * ((r + down) % 6) + (c + 1 - down) % 6)
        for r in range(6)
        for c in range(6)
        for down in (0, 1)
    ]
    terms = ["".join("IZ"[place in pair] for place in range(36)) for pair in pairs]
    with pytest.raises(mdqi_cirq.InputError, match=r"only known to be met from degree .* at most 0\.0"):
        mdqi_cirq.compile(Hamiltonian(terms, -1, beta=0.02))
    with pytest.raises(mdqi_cirq.InputError, match=r"No bound is known .* Lower beta"):
        mdqi_cirq.compile(Hamiltonian(terms, -1, beta=1))


def test_a_large_constant_changes_only_the_energies():
    plain, shifted = (
        mdqi_cirq.predict(
            Hamiltonian([*fields(6), "I" * 6], [1] * 6 + [constant], beta=0.5), decoder="linear"
        )
        for constant in (0, 1e6)
    )
    first, second = (one.report["hamiltonian"]["gibbs"] for one in (plain, shifted))
    assert first["polynomial"] == second["polynomial"] and len(first["polynomial"]) > 3
    assert f"{1e6 + first['energy']['value']:.6f}" in "".join(objective_lines(shifted.report))


@pytest.mark.parametrize("known", [True, False])
@pytest.mark.parametrize("unit", [1e-99, 1e99])
def test_the_unit_of_energy_does_not_matter(unit, known, monkeypatch):
    if not known:
        monkeypatch.setattr(choice, "spectrum_of", lambda *_: None)
    usual, scaled = (
        mdqi_cirq.predict(Hamiltonian(fields(12), one, beta=0.3 / one), decoder="linear").report
        for one in (1, unit)
    )
    assert 3 <= scaled["problem"]["degree"] == usual["problem"]["degree"] < 12
    assert scaled["prediction"]["expectation"] / unit == pytest.approx(usual["prediction"]["expectation"])


def test_the_prediction_is_of_the_state_that_is_compiled():
    problem = Hamiltonian(fields(15), np.linspace(0.1, 1.1, 15), beta=3)
    assert (
        mdqi_cirq.predict(problem).report["hamiltonian"]
        == mdqi_cirq.estimate(problem, "all-to-all").report["hamiltonian"]
    )


def test_coefficients_that_underflow_are_left_out():
    gibbs = mdqi_cirq.predict(Hamiltonian(fields(12), 1e99, beta=1e-99), decoder="linear").report[
        "hamiltonian"
    ]["gibbs"]
    assert 4 < len(gibbs["series"]) < 12 and gibbs["polynomial"] is None


def test_a_product_state_at_another_temperature_fails_validation():
    result = compiled("cluster5", degree="best")
    problem = Hamiltonian(
        result.problem.terms, result.problem.weights, beta=1.01 * result.problem.beta, degree="best"
    )
    failures = mdqi_cirq.validate(dataclasses.replace(result, problem=problem)).failures
    assert "fidelity" in failures[0] and "trace norm" in failures[-1]


@pytest.mark.parametrize("textbook", [False, True])
def test_sampling_notices_a_wrong_decoder(textbook):
    result = mdqi_cirq.estimate(
        "example:ising_ring6", "all-to-all", textbook=textbook, effort=0, decoder="lookup"
    )
    stray = Builder("decoder")
    stray.add(Op.X, 0)
    state = dataclasses.replace(result.compilation, stages=(*result.compilation.stages, stray.build()))
    assert mdqi_cirq.validate(result) and not mdqi_cirq.validate(
        dataclasses.replace(result, compilation=state)
    )

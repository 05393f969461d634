import dataclasses
import json
from pathlib import Path

import cirq
import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.compiler.algebra.prime_field import field_of
from mdqi_cirq.compiler.codes import distance
from mdqi_cirq.compiler.codes.code import Code
from mdqi_cirq.compiler.ir.builder import Builder
from mdqi_cirq.compiler.ir.circuit import Op
from mdqi_cirq.formats.program_file import from_document
from mdqi_cirq.formats.writers import to_document
from mdqi_cirq.sampling.draw import noise_free
from mdqi_cirq.validation import dense
from mdqi_cirq.validation.sparse import compare
from mdqi_cirq.validation.sparse.run import NotSparse
from mdqi_cirq.validation.verdict import examine
from support import (
    bit_table,
    compiled,
    eigenvector_field_state,
    field_distance,
    field_table,
    final_state,
    highest_score,
    measured,
    random_field_problem,
    random_opi,
    seeds,
)

pytestmark = pytest.mark.usefixtures("shared_passes")

SIZES = [(3, 6), (5, 4), (7, 4)]


def distance_from_eigenvector(result):
    """Total variation distance of Bx, simulated by Cirq alone from the circuit and the readout."""
    problem, z, flags = result.problem, measured(result.circuit, "z"), measured(result.circuit, "flag")
    body = [op for op in result.circuit.all_operations() if not cirq.is_measurement(op)]
    got, k = abs(final_state(body, [*flags, *z])[: 2 ** len(z)]) ** 2, (problem.p - 1).bit_length()
    symbols = bit_table(len(z)).reshape(len(got), -1, k) @ 2 ** np.arange(k)[::-1]
    valid, matrix = (symbols < problem.p).all(axis=1), np.array(result.report["readout"]["matrix"])
    xs = np.vstack([symbols[valid] @ matrix.T, field_table(problem.p, problem.variables)])
    classes = np.unique(xs @ problem.rows.T % problem.p, axis=0, return_inverse=True)[1].ravel()
    return abs(np.bincount(classes, np.append(got[valid], -(eigenvector_field_state(problem)[0] ** 2)))).sum()


@pytest.mark.parametrize("seed", seeds(18, 45))
def test_the_prediction_is_that_of_brute_force(seed):
    problem = random_field_problem(np.random.default_rng(seed), *[(3, 7), (5, 6), (7, 5)][seed % 3])
    amplitudes, values, eigenvalue = eigenvector_field_state(problem)
    predicted = mdqi_cirq.predict(problem, amplitudes="optimal")
    assert predicted.exact
    assert predicted.expectation == pytest.approx(amplitudes**2 @ values, abs=1e-9)
    assert (predicted.formula, predicted.random) == pytest.approx((eigenvalue, values.mean()), abs=1e-9)
    assert problem.objective(field_table(problem.p, problem.variables)) == pytest.approx(values)


def test_the_univariate_predictions_are_those_of_brute_force():
    problem = random_opi(np.random.default_rng(0), 7, 6, 5, degree=2)
    values, predicted = eigenvector_field_state(problem)[1], mdqi_cirq.predict(problem)
    blind = eigenvector_field_state(dataclasses.replace(problem, weights=1))[0]
    basis = np.linalg.qr(np.vander(values, 3))[0]
    assert predicted.univariate == pytest.approx(blind**2 @ values)
    assert predicted.weight_aware_univariate == pytest.approx(
        np.linalg.eigvalsh(basis.T * values @ basis)[-1]
    )


@pytest.mark.parametrize("by_listing", [True, False])
@pytest.mark.parametrize("seed", range(24))
def test_the_distance_is_that_of_brute_force(seed, by_listing):
    rng, (p, length) = np.random.default_rng(seed), [(3, 9), (5, 7), (7, 6)][seed % 3]
    code = Code(rng.integers(p, size=(length, int(rng.integers(2, length)))), field_of(p))
    found = code.distance if by_listing else distance._meet_over_a_field(code.rows, code.field)
    assert (found.value, found.exact) == (field_distance(code.rows, p), True)
    assert field_distance(code.rows[list(found.witness)], p) == len(found.witness) == found.value


@pytest.mark.parametrize("seed", seeds(6, 12))
def test_random_programs_give_the_papers_state_on_both_simulators(seed):
    problem = random_field_problem(np.random.default_rng(seed), *SIZES[seed % 3], amplitudes="optimal")
    result = mdqi_cirq.compile(problem, "all-to-all" if seed % 4 else "willow_pink", effort=0)
    assert distance_from_eigenvector(result) < 1e-8
    full, sparse = (mdqi_cirq.validate(result, method=method) for method in ("qsim", "sparse"))
    assert (full.failures, sparse.failures) == ((), ())
    assert sparse.expectation == pytest.approx(result.report["prediction"]["expectation"])


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("opi5", {"textbook": True}),
        ("opi5", {"decoder": "berlekamp-massey"}),
        pytest.param("opi5", {"decoder": "berlekamp-massey", "textbook": True}, marks=pytest.mark.large),
        ("opi7", {}),
        ("ternary_golay11", {"degree": 2}),
    ],
)
def test_the_examples_validate_on_the_sparse_verifier(name, options):
    assert (
        mdqi_cirq.validate(compiled(name, "all-to-all", effort=0, **options), method="sparse").failures == ()
    )


def test_the_textbook_form_clears_independent_rows():
    problem = mdqi_cirq.Problem([[1, 2], [1, 1]], [0, [1, 2]], p=3, degree=2)
    result = mdqi_cirq.compile(problem, "all-to-all", textbook=True, effort=0)
    assert (result.report["decoder"], mdqi_cirq.validate(result).failures) == ("linear", ())


@pytest.mark.parametrize("method", ["qsim", "sparse"])
def test_a_missing_gate_fails_validation(method):
    result = compiled("opi5", "all-to-all")
    operations = list(result.circuit.all_operations())
    pairs = [index for index, op in enumerate(operations) if op.gate == cirq.CZ]
    for index in pairs[:: len(pairs) // 6]:
        damaged = dataclasses.replace(
            result, circuit=cirq.Circuit(operations[:index], operations[index + 1 :])
        )
        verdict = mdqi_cirq.validate(damaged, method=method)
        assert any("the report gives" not in failure for failure in verdict.failures)


@pytest.mark.parametrize("method", ["qsim", "sparse"])
def test_shots_follow_the_promised_distribution(method):
    problem = mdqi_cirq.Problem(
        [[1, 0, 1], [0, 1, 1], [1, 1, 2], [1, 2, 0]], [0, 1, {0, 2}, 2], p=3, degree=1, amplitudes="optimal"
    )
    result = mdqi_cirq.compile(problem, "all-to-all", effort=0)
    drawn = noise_free(result, None, examine(result, method)[1], 40_000, 0).assignments
    shares = np.bincount(drawn @ [9, 3, 1], minlength=27) / len(drawn)
    assert shares == pytest.approx(eigenvector_field_state(problem)[0] ** 2, abs=0.008)


def test_a_saved_result_opens_again(tmp_path):
    compiled("opi5", "all-to-all").save(tmp_path)
    assert mdqi_cirq.validate(mdqi_cirq.load_result(tmp_path))


def test_a_result_that_was_saved_in_format_1_still_opens():
    assert mdqi_cirq.validate(mdqi_cirq.load_result(Path(__file__).parent / "reports/format_1_prime"))


@pytest.mark.parametrize("name", ["opi7", "ternary_golay11"])
def test_a_problem_survives_being_written_and_read(name):
    problem = mdqi_cirq.load(f"example:{name}")
    again = from_document(json.loads(json.dumps(to_document(problem))), "")
    assert all(
        np.array_equal(getattr(problem, key), getattr(again, key)) for key in ("rows", "accepts", "weights")
    )


@pytest.fixture(scope="module")
def advantage():
    return mdqi_cirq.estimate(random_opi(np.random.default_rng(0), 521, 520, 260, degree=129))


def test_opi_at_advantage_scale_meets_its_budget(advantage):
    logical = advantage.report["logical"]
    assert logical["toffoli"] <= 13_000_000
    assert logical["qubits"] <= 7_000
    assert 0 < logical["approximation_error"] < 1e-3 / 4
    assert advantage.report["prediction"]["expectation"] == pytest.approx(902.305403, abs=1e-6)
    for key in ("toffoli", "rotations", "cliffords", "t_count"):
        assert sum(stage[key] for stage in logical["stages"]) == logical[key]


@pytest.mark.large
def test_that_decoder_clears_random_errors_gate_by_gate(advantage):
    verdict = mdqi_cirq.validate(advantage)
    assert (verdict.failures, verdict.method, verdict.sampled_errors) == ((), "sampled", 256)
    assert (verdict.fidelity, any("Fourier" in part for part in verdict.not_checked)) == (None, True)


@pytest.mark.parametrize("fault", ["stray gate", "broken promise", "readout"])
def test_sampling_notices_a_fault(fault):
    result = mdqi_cirq.estimate("example:opi11", "all-to-all", decoder="berlekamp-massey")
    assert mdqi_cirq.validate(result)
    builder, stages = Builder("decoder"), list(result.compilation.stages)
    builder.call(stages[3])
    first, second = result.compilation.plan.decoding.solution[1:3]
    if fault == "readout":
        result.report["readout"]["matrix"][1][0] += 1
    else:
        builder.add(Op.CCX if fault == "stray gate" else Op.UNAND, first, second, 99)
    stages[3] = builder.build()
    state = dataclasses.replace(result.compilation, stages=tuple(stages))
    assert not mdqi_cirq.validate(dataclasses.replace(result, compilation=state))


def test_a_finer_precision_costs_more_t_gates():
    coarse, fine = (
        mdqi_cirq.estimate("example:opi5", "all-to-all", effort=0, precision=p).report["logical"]
        for p in (1e-2, 1e-8)
    )
    assert fine["t_per_rotation"] - coarse["t_per_rotation"] == pytest.approx(0.53 * np.log2(1e6), abs=1)
    assert 4 * fine["toffoli"] + fine["rotations"] < coarse["t_count"] < fine["t_count"]
    with pytest.raises(mdqi_cirq.InputError, match="precision"):
        mdqi_cirq.estimate("example:opi5", precision=0.0)


def test_opi_with_the_point_zero_decodes_to_its_full_radius():
    result = mdqi_cirq.estimate(mdqi_cirq.Problem.opi(range(31), set(range(15)), p=31, variables=15))
    assert (result.problem.degree, result.report["decoder"]) == (7, "berlekamp-massey")
    assert mdqi_cirq.validate(result)


def test_the_whole_circuit_is_right_with_the_point_zero():
    problem = mdqi_cirq.Problem.opi([3, 0, 1], [0, {1, 2}, 4], p=5, variables=2, decoder="berlekamp-massey")
    verdict = mdqi_cirq.validate(mdqi_cirq.compile(problem, "all-to-all", effort=0), method="sparse")
    assert verdict and verdict.expectation == pytest.approx(highest_score(problem, 1))


def test_a_wide_program_of_degree_two_stays_sparse():
    rows = np.vstack([np.eye(11), np.random.default_rng(1).integers(1, 3, size=(1, 11))])
    result = mdqi_cirq.compile(mdqi_cirq.Problem(rows, 1, p=3, degree=2), effort=0)
    assert mdqi_cirq.validate(result, method="sparse").failures == ()


def test_a_verifier_that_gives_up_does_not_call_the_circuit_wrong_or_checked(monkeypatch):
    def give_up(*_):
        raise NotSparse("it stopped")

    monkeypatch.setattr(compare, "simulate", give_up)
    monkeypatch.setattr(dense, "available_memory", lambda: 0)
    result = compiled("opi5", "all-to-all")
    verdict = mdqi_cirq.validate(result)
    assert (verdict.method, verdict.not_checked[-1]) == (
        "sampled",
        "the state of the circuit in a device's gates, as it stopped",
    )
    with pytest.raises(mdqi_cirq.InputError, match="could not be checked: it stopped"):
        mdqi_cirq.validate(result, method="sparse")
    assert not mdqi_cirq.validate(dataclasses.replace(result, circuit=result.circuit[2:]))


def test_a_routed_program_with_many_variables_stays_sparse():
    result = mdqi_cirq.compile(random_opi(np.random.default_rng(0), 11, 10, 8, degree=1), effort=0)
    assert mdqi_cirq.validate(result, method="sparse").failures == ()


def test_a_prime_past_the_exact_transform_compiles_and_is_sampled(monkeypatch):
    problem = mdqi_cirq.Problem.opi([1, 2], {0, 5, 6}, p=37, variables=2, degree=1)
    result = mdqi_cirq.compile(problem, "all-to-all", effort=0)
    verdict = mdqi_cirq.validate(result)
    assert (verdict.failures, verdict.method) == ((), "sampled")
    assert not mdqi_cirq.validate(dataclasses.replace(result, circuit=result.circuit[2:]))
    monkeypatch.setattr("mdqi_cirq.sampling.sparse.sampler.MOST_TERMS", 2000)
    with pytest.raises(mdqi_cirq.InputError, match="too many for the sparse sampler"):
        mdqi_cirq.sample(result)


@pytest.mark.large
def test_the_whole_state_of_a_berlekamp_massey_circuit_is_checked():
    """Its multipliers interleave enough Toffolis to stop a verifier that keeps each qubit's order."""
    result = mdqi_cirq.compile("example:opi11", "all-to-all", decoder="berlekamp-massey")
    verdict = mdqi_cirq.validate(result)
    assert (verdict.failures, verdict.method) == ((), "sparse") and verdict.distance < 1e-8

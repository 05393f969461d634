"""Random small models against brute force in their own variables."""

import itertools
import math
import random
import re

import dimod
import numpy as np
import pytest

import mdqi_cirq as mdqi
from mdqi_cirq.formats.program_file import from_document
from mdqi_cirq.formats.writers import to_document
from mdqi_cirq.problems.models import parities
from support_units import assert_keeps, notes, scores_by_assignment


def load_text(tmp_path, text, name, **options):
    (tmp_path / name).write_text(text)
    return mdqi.load(tmp_path / name, **options)


def is_true(kind, literals, x):
    count = sum(x[str(abs(one))] == (one > 0) for one in literals)
    return count % 2 == 1 if kind else count > 0


@pytest.mark.parametrize("seed", range(20))
def test_clauses_keep_their_satisfied_weight_and_their_optimum(seed, tmp_path):
    rng = random.Random(seed)
    size = 8 if seed % 3 == 0 else 5

    def clause(length):
        pick = rng.choices if rng.random() < 0.2 else rng.sample  # some repeat or contradict a literal
        variables = pick(range(1, size + 1), k=length)
        return rng.choice(["", "", "", "x"]), [rng.choice([-1, 1]) * one for one in variables]

    soft = [(rng.choice([1, 2, 7, 0.3, -2]), *clause(length)) for length in (1, 2, 2, 3, 4, size)]
    hard = [clause(length) for length in rng.sample([2, 3, size], seed % 4)]
    mark, head = ("h", "") if seed % 2 else (99, f"p wcnf {size} {len(soft + hard) + 1} 99\n")
    soft.append((0, "", [size]))  # which names the last variable
    lines = [(weight, kind, *literals, 0) for weight, kind, literals in soft + [(mark, *one) for one in hard]]
    problem = load_text(tmp_path, head + "".join(" ".join(map(str, line)) + "\n" for line in lines), "a.wcnf")
    assert_keeps(
        problem,
        {str(number): (0, 1) for number in range(1, size + 1)},
        lambda x: sum(weight for weight, kind, literals in soft if is_true(kind, literals, x)),
        lambda x: all(is_true(*one, x) for one in hard),
    )


@pytest.mark.parametrize("seed", range(10))
def test_a_polynomial_of_any_order_keeps_its_values(seed):
    rng = random.Random(seed)
    names = "abcdefgh"
    spins = seed % 4 == 0
    terms = {
        tuple(rng.sample(names, order)): rng.choice([-3, -0.1, 0.7, 2, 5]) for order in (0, 1, 2, 3, 5, 7, 8)
    }
    terms["a", "a", "b"] = 1.5
    problem = mdqi.Problem.hubo(terms, spins=spins, maximise=seed % 2 == 1)
    assert_keeps(
        problem,
        dict.fromkeys(names, (1, -1) if spins else (0, 1)),
        lambda x: sum(value * math.prod(map(x.get, key)) for key, value in terms.items()),
        lowest=seed % 2 == 0,
    )
    assert (problem.origin.model.auxiliary == 0) == spins


@pytest.mark.parametrize("length", range(1, 7))
def test_a_short_clause_takes_no_auxiliary_bit(length, tmp_path):
    literals = " ".join(map(str, range(1, length + 1)))
    problem = load_text(tmp_path, f"p cnf {length} 1\n{literals} 0\n", "one.cnf")
    assert (problem.variables, problem.constraints) == (length, 2**length - 1)
    assert set(abs(problem.weights * problem.origin.scale)) == {2.0**-length}


def test_a_long_clause_takes_parities_in_proportion_to_its_length(tmp_path):
    literals = " ".join(map(str, range(1, 201)))
    assert load_text(tmp_path, f"p cnf 200 1\n{literals} 0\n", "one.cnf").constraints < 8 * 200


def random_model(seed):
    """With each variable's values. One assignment is sure to be feasible."""
    rng = random.Random(seed)
    low = rng.randint(-3, 2)
    domains = {
        "a": (0, 1),
        "b": (0, 1),
        "n": range(low, low + rng.randint(2, 7)),
        "m": range(rng.randint(2, 4)),
    }
    symbols = {name: dimod.Binary(name) for name in "ab"}
    symbols |= {
        name: dimod.Integer(name, lower_bound=domains[name][0], upper_bound=domains[name][-1])
        for name in "nm"
    }

    def expression(pairs):
        linear = sum(rng.choice([-3, -1, 0.5, 1, 2, 4]) * symbol for symbol in symbols.values())
        products = (math.prod(rng.choices(list(symbols.values()), k=2)) for _ in range(pairs))
        return linear + sum(rng.choice([-1, 1]) * one for one in products) + rng.randint(-2, 2)

    model = dimod.ConstrainedQuadraticModel()
    model.set_objective(expression(pairs=seed % 3) * rng.choice([1, 0.1]))
    point = {name: rng.choice(values) for name, values in domains.items()}
    for number in range(rng.randint(1, 2)):
        side = expression(pairs=int(seed % 5 == 0))
        sense = rng.choice(["<=", ">=", "=="])
        room = {"<=": 1, ">=": -1, "==": 0}[sense] * rng.choice([0, 0.7, 2])
        model.add_constraint(side, sense, side.energy(point) + room, label=f"c{number}")
    return model, domains


@pytest.mark.parametrize("form", ["table", "square"])
@pytest.mark.parametrize("seed", range(20))
def test_a_constrained_model_keeps_its_feasible_values_and_its_optimum(seed, form, monkeypatch, tmp_path):
    monkeypatch.setattr(f"mdqi_cirq.problems.models.penalties._{form}", lambda *_: None)
    model, domains = random_model(seed)
    problem = mdqi.load(model) if seed % 2 else load_text(tmp_path, dimod.lp.dumps(model), "model.txt")
    assert_keeps(problem, domains, model.objective.energy, model.check_feasible, lowest=True)


def test_a_penalty_takes_the_form_with_fewer_parities():
    def size(count, limit):
        model = dimod.ConstrainedQuadraticModel()
        bits = list(dimod.Binaries(range(count)))
        model.set_objective(-sum(bits))
        model.add_constraint(sum((1 + place % 3) * bit for place, bit in enumerate(bits)) <= limit)
        problem = mdqi.load(model)
        return problem.constraints, problem.origin.model.auxiliary

    assert size(3, 4) == (4, 0)  # broken just where the last two are 1
    assert size(12, 7) == (14 * 15 // 2, 2)  # a square, whose slack from 0 to 7 has one bit to spare
    assert size(12, 1) == (12 * 13 // 2, 0)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_dimods_other_models_keep_their_energies(vartype):
    values = (1, -1) if vartype == "SPIN" else (0, 1)
    quadratic = dimod.BQM({"a": 1.5, "b": -2, "c": 0}, {("a", "b"): 3, ("b", "c"): -1}, 4, vartype)
    higher = dimod.BinaryPolynomial({"abc": -2, "ab": 1, "c": 0.5, (): 3}, vartype)
    for model in (quadratic, higher):
        assert_keeps(mdqi.load(model), dict.fromkeys("abc", values), model.energy, lowest=True)
    mixed = dimod.Spin("s") * dimod.Integer("n", lower_bound=-2, upper_bound=3) - 2 * dimod.Binary("b")
    assert_keeps(mdqi.load(mixed, goal="max"), {"s": (1, -1), "n": range(-2, 4), "b": (0, 1)}, mixed.energy)


def test_a_discrete_model_has_a_bit_for_each_case():
    model = dimod.DiscreteQuadraticModel()
    model.add_variable(3, "u")
    model.add_variable(2, "v")
    model.set_linear("u", [2, -1, 0.5])
    model.set_quadratic("u", "v", {(1, 0): 4, (1, 1): 3, (2, 1): -2})
    model.offset = 10
    optimum = mdqi.predict(model).report["origin"]["rivals"]["optimum"]
    assert optimum["value"] == 8.5
    assert {name for name, bit in optimum["best"].items() if bit} == {"('u', 2)", "('v', 1)"}


def test_the_user_sets_the_penalty_and_is_told_if_it_is_not_proven():
    a, b = dimod.Binaries("ab")
    model = dimod.ConstrainedQuadraticModel()
    model.set_objective(-5 * a - 4 * b)
    model.add_constraint(a + b <= 1)
    for penalty, said in [(2, "may not keep the optimum"), (50, "provably keeps the optimum")]:
        problem = mdqi.load(model, penalty=penalty)
        assert scores_by_assignment(problem)[1, 1] == -9 + penalty
        assert said in notes(problem)
    for wrong in (0, -1, math.nan, "high", [1, 2]):
        with pytest.raises(mdqi.InputError, match=r"^penalty: "):
            mdqi.load(model, penalty=wrong)
    with pytest.raises(mdqi.InputError, match="penalty: the model has no hard constraint"):
        mdqi.load(a * b, penalty=3)


def knapsack(values, *loads):
    """Each constraint is the items' weights, and then its bounds."""
    model, items = dimod.ConstrainedQuadraticModel(), range(len(values))
    model.add_variables("BINARY", items)
    model.set_objective(zip(items, -np.array(values), strict=True))
    for weights, low, high in loads:
        for sense, bound in [(">=", low), ("<=", high)]:
            model.add_constraint(zip(items, weights, strict=True), sense, bound)
    return model


def test_a_knapsack_of_400_items_takes_a_penalty_just_above_its_best_item():
    values, weights = np.random.default_rng(0).integers(1, 101, (2, 400))
    problem = mdqi.load(knapsack(values, (weights, 0, weights.sum() // 2)))
    assert problem.origin.model.penalty == values.max() + values.min()
    assert "provably keeps the optimum" in notes(problem)


@pytest.mark.parametrize(
    ("values", "loads", "is_knapsack"),
    [
        ([9] * 10 + [1], [([1] * 11, 0, 3)], True),
        ([-9, -8, 7, 9, 9, -1, 9, 8, -9, 2, -9], [([2, 1, -1, -3, -1, 5, -1, -2, 1, 1, 1], 6, 99)], True),
        ([9] * 10, [([1] * 10, 0, 3)], False),  # a truth table would cost the same however full it is
        ([9] * 10 + [1], [([2] * 10 + [21], 21, 21)], False),  # ten items miss by 1, and no step mends that
        ([9] * 10 + [1], [([1] * 10 + [-11], -11, 9), ([1] * 11, 1, 11)], False),
    ],
)
def test_the_low_penalty_is_for_knapsacks_alone_and_keeps_their_optimum(values, loads, is_knapsack):
    model = knapsack(values, *loads)
    problem = mdqi.load(model)
    assert (problem.origin.model.penalty == 9 + min(map(abs, values))) == is_knapsack
    table, scores = map(np.array, zip(*scores_by_assignment(problem).items(), strict=True))
    fits = np.all([(low <= table @ row) & (table @ row <= high) for row, low, high in loads], axis=0)
    assert scores[fits] == pytest.approx(-table[fits] @ values)
    assert scores[fits].min() < scores[~fits].min()


def test_a_penalty_too_heavy_for_rounding_is_refused_with_the_highest_that_will_do():
    model = knapsack([1, *range(990, 1001)], (np.arange(3000, 3012), 0, 20_000))
    with pytest.raises(mdqi.InputError, match="at a penalty of 1001 it makes a parity of weight") as refusal:
        mdqi.load(model)
    limit = float(re.search(r"`penalty=([\d.]+)`", refusal.value.remedy)[1])
    assert "may not keep the optimum" in notes(mdqi.load(model, penalty=limit))
    with pytest.raises(mdqi.InputError, match="so rounding would hide that"):
        mdqi.load(model, penalty=1.01 * limit)


def test_a_constraint_with_long_decimals_is_decided_exactly():
    model = dimod.ConstrainedQuadraticModel()
    factors = dict(zip("abcd", np.random.default_rng(0).random(4) * [1, 1e-4, 1e3, 1], strict=True))
    model.set_objective(-sum(dimod.Binaries("abcd")))
    model.add_constraint(sum(value * dimod.Binary(name) for name, value in factors.items()) <= 0.64)
    problem = mdqi.load(model)
    assert_keeps(
        problem, dict.fromkeys("abcd", (0, 1)), model.objective.energy, model.check_feasible, lowest=True
    )
    assert from_document(to_document(problem), "").origin.model == problem.origin.model


def test_what_cannot_be_encoded_in_an_object_is_named():
    model = dimod.ConstrainedQuadraticModel()
    model.add_constraint(dimod.Binary("a") + dimod.Binary("b") <= 1, label="few", weight=2)
    for given, message in [
        (model, r"constraints\['few'\]: a soft constraint"),
        (dimod.Real("r") + dimod.Binary("a"), "'r' is continuous"),
        (dimod.Integer("n") + dimod.Binary("a"), "'n' has no upper bound"),
        ({("a", "b"): 1}, "use Problem.hubo"),
    ]:
        with pytest.raises(mdqi.InputError, match=message):
            mdqi.load(given)
    for terms, message in [([1], "found a list"), ({"ab": 1}, "not a tuple"), ({(1,): math.inf}, "is inf")]:
        with pytest.raises(mdqi.InputError, match=message):
            mdqi.Problem.hubo(terms)


def test_a_limit_is_refused_at_the_line_that_passes_it(tmp_path, monkeypatch):
    monkeypatch.setattr(parities, "MOST_CONSTRAINTS", 20)
    with pytest.raises(mdqi.InputError, match="line 4: by here the model has over 20 parities"):
        load_text(tmp_path, "p cnf 9 3\n1 2 3 0\n4 5 6 0\n7 8 9 0\n", "many.cnf")
    names = [f"x{number}" for number in range(12)]
    with pytest.raises(mdqi.InputError, match="line 2: this expands to over 20 parities"):
        load_text(tmp_path, f"min: x1;\n{' + '.join(names)} = 5;\n", "wide.opb")


def test_the_variables_of_a_polynomial_are_in_the_order_of_their_names():
    problem = mdqi.Problem.hubo(dict.fromkeys(itertools.combinations([10, 2, 1], 2), 1))
    assert problem.origin.names == ("1", "2", "10")

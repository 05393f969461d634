import dataclasses

import networkx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array

import mdqi_cirq
from mdqi_cirq import InputError, Problem
from support_units import assert_means, cut_of, model_of, notes, satisfied_by

WEIGHTS = st.sampled_from([0, 1, 1, -1, 2.5, 0.3, 0.1 + 0.2, -0.3, 0.1, 0.2, 1e6])
PAIRS = st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4), WEIGHTS), min_size=1, max_size=12)
CLAUSES = st.lists(
    st.tuples(WEIGHTS, st.lists(st.sampled_from([1, -1, 2, -2, 3, -4]), max_size=4)), min_size=1
)
quick = settings(derandomize=True, deadline=None, max_examples=80, database=None)


def check(make, names, value, **meaning):
    """A problem keeps every objective and has a code worth decoding. Only a constant objective is refused."""
    try:
        problem = make()
    except InputError as error:
        assert "is left that depends on a variable" in error.cause
        bits = np.arange(2 ** len(names))[:, None] >> np.arange(len(names)) & 1
        table = 1 - 2 * bits if meaning.get("spins") else bits
        assert np.ptp([value(dict(zip(names, row, strict=True))) for row in table]) < 1e-8
        return
    assert_means(problem, names, value, **meaning)
    assert len(np.unique(problem.rows, axis=0)) == problem.constraints
    assert problem.rows.any(axis=0).all() and problem.rows.any(axis=1).all()


@quick
@given(PAIRS)
def test_normalising_keeps_every_cut(edges):
    graph = networkx.MultiDiGraph()
    graph.add_nodes_from(range(5))
    graph.add_weighted_edges_from(edges)
    check(lambda: Problem.maxcut(graph), range(5), cut_of(edges))


@quick
@given(PAIRS, st.booleans(), st.sampled_from([np.asarray, csr_array]))
def test_normalising_keeps_every_energy(terms, maximise, form):
    terms = [(u, v, min(value, 100)) for u, v, value in terms]
    matrix = np.zeros((5, 5))
    for u, v, value in terms:
        matrix[u, v] = round(matrix[u, v] + value, 9)
    options, value = {"constant": 1.5, "maximise": maximise}, model_of(terms, 1.5)
    check(lambda: Problem.qubo(form(matrix), **options), range(5), value, lowest=not maximise)
    couplings = form(matrix - np.diag(fields := matrix.diagonal()))
    check(
        lambda: Problem.ising(couplings, fields, **options), range(5), value, lowest=not maximise, spins=True
    )


@quick
@given(CLAUSES)
def test_normalising_keeps_every_satisfied_weight(tmp_path_factory, clauses):
    lines = "".join(f"{weight} x {' '.join(map(str, literals))} 0\n" for weight, literals in clauses)
    (path := tmp_path_factory.getbasetemp() / "clauses").write_text(f"p wcnf 5 {len(clauses)}\n{lines}")
    check(lambda: mdqi_cirq.load(path), range(1, 6), satisfied_by(clauses))


def test_each_change_is_noted(tmp_path):
    lines = [
        "0 x1 0",
        "1 x1 -1 0",
        "1 x2 2 0",
        "0.3 x1 2 0",
        "0.1 x2 3 0",
        "0.2 x3 2 0",
        "1 x4 0",
        "1 x-4 0",
        "2 x5 0",
    ]
    (tmp_path / "f").write_text("\n".join(lines))
    problem = mdqi_cirq.load(tmp_path / "f")
    assert problem.weights.tolist() == [0.3, 0.3, 2]
    for part in (
        "1 clause of weight 0",
        "1 clause that every assignment satisfies",
        "1 clause that no assignment satisfies",
        "Merged 2 repeated clauses",
        "1 contradicted it",
        "1 clause whose weights then cancelled",
        "Rounded 1 weight",
        "1 variable that nothing depends on (4)",
        "2 disconnected parts",
    ):
        assert part in notes(problem)


def test_large_whole_weights_are_neither_rounded_nor_cancelled():
    graph = networkx.MultiGraph()
    graph.add_weighted_edges_from(
        [(0, 1, 10**13), (1, 2, 10**13 + 1), (2, 3, 10**14 + 10**4), (2, 3, -(10**14))]
    )
    assert Problem.maxcut(graph).weights.tolist() == [10**13, 10**13 + 1, 10**4]


@pytest.mark.parametrize("form", [np.asarray, np.triu, np.tril, csr_array])
def test_an_adjacency_matrix_has_its_graphs_cuts(form):
    graph = networkx.cycle_graph(4)
    graph.add_edge(0, 2, weight=-2.5)
    problem = Problem.maxcut(form(networkx.to_numpy_array(graph)), name="kite", degree=1)
    assert_means(problem, range(4), cut_of(list(graph.edges(data="weight", default=1))))
    assert (problem.name, problem.degree) == ("kite", 1)


def test_nodes_keep_their_names_and_order():
    problem = Problem.maxcut(networkx.Graph([((0, 1), 1, {"km": 3}), (1, "1")]), weight="km")
    assert (problem.origin.names, problem.weights.tolist()) == (("(0, 1)", "1", "'1'"), [3, 1])
    assert dataclasses.replace(problem, degree=1).origin == problem.origin


def test_parity_checks_are_the_transpose_of_the_rows():
    problem = Problem.parity_checks(csr_array([[1, 0, 1], [0, 0, 0], [0, 1, 1]]), [1, 0, 1], [1, 2, 3])
    assert problem.rows.tolist() == [[1, 0], [0, 1], [1, 1]]
    assert problem.origin.assignment([[1, 1], [0, 1]]).tolist() == [[1, 0, 1], [0, 0, 1]]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: Problem.maxcut(networkx.Graph([(0, 1, {"weight": "3"})])),
            r"edge \(0, 1\): its weight is '3'",
        ),
        (lambda: Problem.maxcut(networkx.empty_graph(3)), "no edge is left"),
        (lambda: Problem.maxcut([[0, 1], [2, 0]]), "Give a symmetric matrix"),
        (lambda: Problem.qubo([[1, 2, 3]]), "Give a square matrix"),
        (lambda: Problem.qubo([[np.inf]]), "matrix: found inf"),
        (lambda: Problem.qubo({(0, 1): 1}), "not every entry is a real number"),
        (lambda: Problem.ising(np.eye(2)), "the diagonal is not 0"),
        (lambda: Problem.ising([[0, 1], [0, 0]], [1, 2, 3]), "fields: there are 3, for 2 spins"),
        (lambda: Problem.parity_checks([[1, 2]]), r"checks\[0\]\[1\]: 2 is not 0 or 1"),
        (lambda: Problem.maxcut(networkx.path_graph(3)).origin.assignment([0, 1]), "Give 3 values"),
    ],
)
def test_bad_arguments_are_named(make, message):
    with pytest.raises(InputError, match=message):
        make()

"""A program that is held sparse is judged against the same one held dense, and against networkx."""

import json
from pathlib import Path

import networkx
import numpy as np
import pytest
from scipy.sparse import csr_array

import mdqi_cirq
from mdqi_cirq import InputError, Problem
from mdqi_cirq.compiler.algebra import gf2, sparse_rank
from mdqi_cirq.compiler.codes import graph as graph_module
from mdqi_cirq.compiler.codes.code import Code
from mdqi_cirq.compiler.decoders.majority import MajorityDecoder
from mdqi_cirq.formats.program_file import from_document
from mdqi_cirq.formats.writers import to_document
from mdqi_cirq.problems import arguments
from mdqi_cirq.theory import interference
from support import code_distance
from support_units import assert_means, cut_of

GRAPHS = [
    *(networkx.gnm_random_graph(14, edges, seed=edges) for edges in (9, 13, 15, 17, 24, 50)),
    networkx.petersen_graph(),
    networkx.heawood_graph(),
    networkx.dodecahedral_graph(),
    networkx.disjoint_union(networkx.cycle_graph(9), networkx.cycle_graph(7)),
    networkx.balanced_tree(2, 3),
]


def incidence(graph):
    return networkx.incidence_matrix(graph).T.toarray().astype(np.uint8)


@pytest.mark.parametrize("grounded", [False, True])
@pytest.mark.parametrize("graph", GRAPHS, ids=str)
def test_a_graph_has_the_rank_girth_and_cycles_that_others_find(graph, grounded):
    rows = incidence(graph)[:, grounded:]  # the first vertex's edges then have one variable
    code, girth = Code(csr_array(rows)), networkx.girth(graph)
    assert code.basis == gf2.row_reduce(rows)[1]
    assert code.distance.value == (None if girth == np.inf else girth)
    assert MajorityDecoder().reach(code).radius == MajorityDecoder().reach(Code(rows)).radius
    assert girth == np.inf or code.graph.girth == girth
    if girth != np.inf and girth % 2:
        edges = list(graph.edges)
        found = [sorted({end for edge in cycle for end in edges[edge]}) for cycle in code.graph.odd_cycles]
        assert sorted(found) == sorted(map(sorted, networkx.simple_cycles(graph, length_bound=girth)))


@pytest.mark.parametrize("graph", GRAPHS[3:9], ids=str)
def test_a_sparse_graph_gets_the_dense_ones_prediction(graph, monkeypatch):
    rng, rows = np.random.default_rng(0), incidence(graph)
    given = (
        rows,
        rng.integers(2, size=len(rows)),
        rng.uniform(1, 2, len(rows)) * rng.choice([1, -1], len(rows)),
    )
    dense = Problem(*given)
    monkeypatch.setattr(arguments, "MOST_ENTRIES", 0)
    sparse, table = Problem(*given), rng.integers(2, size=(5, rows.shape[1]))
    assert np.array_equal(sparse.rows.toarray(), dense.rows)
    assert np.allclose(sparse.objective(table), dense.objective(table))
    ours, theirs = mdqi_cirq.predict(sparse), mdqi_cirq.predict(dense)
    assert ours.exact and ours.expectation == pytest.approx(theirs.expectation)
    assert ours.report["problem"] == theirs.report["problem"]
    for rival in ("prange", "annealing", "optimum"):  # with distinct weights, Prange has no choice
        assert ours.report["rivals"][rival]["value"] == pytest.approx(theirs.report["rivals"][rival]["value"])


@pytest.mark.parametrize("seed", range(25))
def test_other_sparse_rows_get_their_rank_and_a_radius_that_is_safe(seed):
    rng = np.random.default_rng(seed)
    small = seed % 2
    shape = (12, 9) if small else rng.integers(60, 200, size=2)
    rows = (rng.random(shape) < rng.uniform(2, 8) / shape[1]).astype(np.uint8)
    code = Code(csr_array(rows))
    assert code.rank == len(gf2.row_reduce(rows)[1]) == len(gf2.row_reduce(rows[:, code.basis])[1])
    if small:
        assert code.distance.value == code_distance(rows) > 2 * MajorityDecoder().reach(code).radius


def test_the_checks_of_a_sparse_code_decode_as_far_as_the_dense_ones():
    grid = np.arange(25).reshape(5, 5)
    lines = [
        (grid[0, column], 5 + row, 10 + (row + column) % 5, 15 + (row + 2 * column) % 5)
        for row in range(5)
        for column in range(5)
    ]
    rows = np.array([np.isin(np.arange(20), line) for line in lines], np.uint8)
    assert MajorityDecoder().reach(Code(csr_array(rows))).radius == 2
    assert MajorityDecoder().reach(Code(csr_array(np.vstack([rows, rows[:1]])))).radius == 0


def test_what_would_take_too_long_is_refused_or_named(monkeypatch):
    monkeypatch.setattr(arguments, "MOST_ENTRIES", 0)
    monkeypatch.setattr(graph_module, "_MOST_LISTED", 30)
    monkeypatch.setattr(sparse_rank, "_MOST_BITS", 50)
    monkeypatch.setattr(interference, "_MOST_DENSE_VERTICES", 8)
    report = mdqi_cirq.predict(Problem.maxcut(networkx.complete_graph(9)), rivals=False).report
    assert (report["problem"]["distance"], report["prediction"]["figures"]["expectation"]["kind"]) == (
        3,
        "exact average",
    )
    with pytest.raises(InputError, match="the rank of these 30 constraints would take too long"):
        mdqi_cirq.predict(Problem(np.random.default_rng(0).integers(2, size=(30, 20)), 1))


def test_a_graph_too_large_to_be_dense_is_predicted_and_written_but_not_compiled():
    graph = networkx.random_regular_graph(3, 6000, seed=1)
    problem = Problem.maxcut(graph)
    report = mdqi_cirq.predict(problem).report
    best = report["origin"]["rivals"]["prange"]
    assert best["best_value"] == networkx.cut_size(
        graph, [int(name) for name, bit in best["best"].items() if bit]
    )
    assert (report["problem"]["rank"], report["prediction"]["exact"]) == (5999, True)
    text = json.dumps(to_document(problem))
    assert len(text) < 30 * problem.constraints
    assert not (from_document(json.loads(text), "").rows != problem.rows).nnz
    with pytest.raises(InputError, match="too many to build a circuit for"):
        mdqi_cirq.estimate(problem)


@pytest.mark.parametrize("p", [2, 5])
def test_sparse_rows_are_written_on_request_and_read_back(p):
    rng = np.random.default_rng(p)
    problem = Problem(rng.integers(1, p, (150, 80)) * (rng.random((150, 80)) < 0.05), 1, p=p)
    document = to_document(problem, compact=True)
    assert "sparse_rows" in document["blocks"][0] and "rows" in to_document(problem)["blocks"][0]
    assert np.array_equal(from_document(document, "").rows, problem.rows)


def test_the_manuals_sparse_program_cuts_a_triangle(tmp_path):
    page = (Path(__file__).parents[2] / "docs/program-format.md").read_text("utf-8")
    (tmp_path / "trees").write_text(page.split("```toml")[1].split("```")[0])
    edges = [("Ash", "Elm", 1), ("Elm", "Oak", 1), ("Ash", "Oak", 3)]
    assert_means(mdqi_cirq.load(tmp_path / "trees"), ["Ash", "Elm", "Oak"], cut_of(edges))


BLOCK = {"weight": 1, "sparse_rows": [[0, 2]], "targets": [1]}
ORIGIN = {"unit": "cut", "names": ["a", "b", "c"]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"variables": None}, "variables: this is missing"),
        ({"blocks": [{"weight": 1, "targets": [1]}]}, "blocks[0].rows: this is missing"),
        ({"blocks": [BLOCK | {"rows": [[1, 0, 1]]}]}, "blocks[0]: it has rows in both forms"),
        (
            {"blocks": [BLOCK | {"sparse_rows": [[0, 3]]}]},
            "blocks[0].sparse_rows[0]: a variable comes twice, or",
        ),
        ({"blocks": [BLOCK | {"coefficients": [[1]]}]}, "blocks[0].coefficients: they do not match"),
        ({"blocks": [BLOCK | {"coefficients": [[1, 2]]}]}, "blocks[0].coefficients[0]: 2 is not 0 or 1"),
        ({"origin": ORIGIN | {"unused": [1]}}, "origin: it names 2 variables"),
        ({"origin": ORIGIN | {"unused": [3]}}, "origin.unused"),
        ({"origin": ORIGIN | {"scale": -1}}, "origin.scale"),
        ({"origin": ORIGIN | {"units": "km"}}, "origin.units: unknown key. Write 'unit'"),
    ],
)
def test_bad_sparse_rows_and_origins_are_refused(changes, message):
    with pytest.raises(InputError) as error:
        from_document({"format": 1, "variables": 3, "blocks": [BLOCK]} | changes, "")
    assert message in str(error.value)

"""Files as networkx, pandas, R and NumPy write them, against what the tool itself means by them."""

import networkx
import numpy as np
import pytest

from mdqi_cirq import InputError
from support_units import assert_means, cut_of, model_of, notes

ENDS, WEIGHTS = [(0, 1), (0, 3), (1, 2), (2, 3), (1, 3)], [1.5, -2.25, 3.0, 0.125, 7.0]
NAMES = {"numbers": [1, 2, 3, 4], "words": ["Ash", "Elm", "Oak", "Yew"]}


def edges_of(names, weighted=True):
    return [(names[u], names[v], w if weighted else 1) for (u, v), w in zip(ENDS, WEIGHTS, strict=True)]


@pytest.mark.parametrize("weighted", [True, False])
@pytest.mark.parametrize("delimiter", " ,;\t")
@pytest.mark.parametrize("names", [*NAMES.values(), [(0, 0), (0, 1), (1, 0), (1, 1)]], ids=str)
def test_networkx_edge_lists_have_any_delimiter_and_nodes(names, delimiter, weighted, read):
    edges = edges_of(names, weighted)
    graph = networkx.Graph((u, v, {"weight": np.float64(w)} if weighted else {}) for u, v, w in edges)
    for data in (True, ["weight"]):
        text = "\n".join(networkx.generate_edgelist(graph, delimiter, data))
        assert_means(read(text), names, cut_of(edges))


def test_numbers_under_another_attribute_are_noted(read):
    problem = read("0 1 {'capacity': 2, 'colour': 'red'}\n1 2 {\"Weight\": 3}\n")
    assert problem.weights.tolist() == [1, 3]
    assert "ignored: 'capacity'." in notes(problem)


@pytest.mark.parametrize("names", NAMES.values(), ids=NAMES)
@pytest.mark.parametrize("line", ["({!r}, {!r}, {})", "[{!r}, {!r}, {}],", "({!r}, {!r}): {},", "({},{}) {}"])
def test_printed_edges(line, names, read):
    edges = edges_of(names)
    assert_means(read("\n".join(line.format(*edge) for edge in edges)), names, cut_of(edges))


@pytest.mark.parametrize("write", ["write_adjlist", "write_multiline_adjlist", "write_gexf", "write_pajek"])
def test_other_graph_formats_are_refused_by_name(write, read, tmp_path):
    getattr(networkx, write)(networkx.cycle_graph(4), tmp_path / "written")
    with pytest.raises(InputError, match=r"which is not read\. Read it with networkx"):
        read((tmp_path / "written").read_bytes())


def table(header, rows, delimiter=",", index=0):
    lines = [[number, *row] for number, row in enumerate(rows, index)] if index is not None else rows
    return "".join(delimiter.join(map(str, line)) + "\n" for line in [header] * bool(header) + lines)


@pytest.mark.parametrize("weighted", [True, False])
@pytest.mark.parametrize("names", NAMES.values(), ids=NAMES)
@pytest.mark.parametrize(
    "header", [",from,to,km", "n,from,to,km", "Unnamed: 0,u,v,km", ",0,1,2", ",city1,city2,km", ",V1,V2,V3"]
)
def test_an_index_is_neither_a_name_nor_a_weight(header, names, weighted, read):
    edges = edges_of(names, weighted)
    text = table(header.split(",")[: 3 + weighted], [edge[: 2 + weighted] for edge in edges])
    assert_means(read(text), names, cut_of(edges))


WORDS, NUMBERS = edges_of(NAMES["words"]), edges_of(NAMES["numbers"])


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        (table(["from", "to", "weight"], NUMBERS, " ", index=1), NUMBERS),
        (table(["from", "to", "weight"], WORDS), WORDS),
        (table([], WORDS), WORDS),
        (table([0, 1, 2], WORDS, index=None), WORDS),
        (table(["id", "a", "b"], [(4, 5), (5, 6), (6, 4)]), [(4, 5, 1), (5, 6, 1), (6, 4, 1)]),
        (table(["weight", "a", "b"], [(w, u, v) for u, v, w in NUMBERS], index=None), NUMBERS),
        ("source,target,key\na,b,0\na,b,1\nb,c,0\n", [("a", "b", 2), ("b", "c", 1)]),
    ],
    ids=["R", "no corner", "no header", "numbered header", "id", "weight first", "multigraph"],
)
def test_other_tables_of_edges(text, edges, read):
    assert_means(read(text), list({end for edge in edges for end in edge[:2]}), cut_of(edges))


@pytest.mark.parametrize("text", ["u,v\n1,2,5\n2,3,7\n3,1,2\n", "u,v,w\n1,2,1,5\n2,3,2,5\n3,1,0,5\n"])
def test_a_ring_with_a_cell_too_many_is_not_taken_to_have_an_index(text, read):
    with pytest.raises(InputError, match=r"line 2: it has . cells"):
        read(text)


def test_a_path_with_words_for_weights_is_not_taken_to_have_an_index(read):
    with pytest.raises(InputError, match="is not a number"):
        read("0,1,red\n1,2,blue\n2,3,red\n")


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        ("0,1,2\n1,2,5\n1,3,1\n", {}, "Line 1, '0 1 2', was taken for data"),
        ("0,4,5\n1,5,6\n2,6,4\n", {}, "If it is an index, add a header"),
        ("1 2 3\n4 5 6\n7 8 9\n", {"format": "qubo"}, "The lines were taken for terms"),
        ("# QUBO, with offset 2.5\n0 1 1\n", {}, "Line 1 is only a comment"),
    ],
)
def test_what_could_be_read_in_two_ways_is_noted(text, options, note, read):
    assert note in notes(read(text, **options))


MATRIX = [[1.5, 2, 0], [2, -1, 0.5], [0, 0.5, 4]]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (table([], MATRIX), [0, 1, 2]),
        (table([0, 1, 2], MATRIX, index=None), [0, 1, 2]),
        ("Model\n" + table(["", 0, 1, 2], MATRIX), [0, 1, 2]),
        ("node,30,10,20\n30,1.5,2,0\n10,2,-1,0.5\n20,0,0.5,4\n", [30, 10, 20]),
        (str(np.array(MATRIX)), [0, 1, 2]),
    ],
    ids=["index", "header", "both", "numbers as labels", "printed"],
)
def test_a_small_matrix_is_not_taken_for_terms(text, names, read):
    terms = [(names[i], names[j], value) for (i, j), value in np.ndenumerate(MATRIX)]
    assert_means(read(text, format="qubo"), names, model_of(terms), lowest=True)


@pytest.mark.parametrize("header", ["0,1,2", "a,b,c", "My model"])
def test_a_heading_does_not_settle_three_lines_of_three(header, read):
    with pytest.raises(InputError, match="could be terms or a matrix"):
        read(header + "\n2,4,7\n4,1,3\n7,3,5\n", format="qubo")


@pytest.mark.parametrize("letter", ["", "J "])
def test_h_and_j_mark_fields_and_couplings(letter, read):
    problem = read(f"# Ising\nh 0 1.5\n{letter}0 1 -1\n{letter}1 2 2\n")
    assert_means(problem, [0, 1, 2], model_of([(0, 0, 1.5), (0, 1, -1), (1, 2, 2)]), spins=True, lowest=True)
    assert "h" in read("# Ising\nh 0 1.5\ng h -1\n").origin.names

import networkx
import numpy as np
import pytest

from mdqi_cirq import InputError
from support_units import assert_means, cut_of, model_of, notes

EDGES = [(1, 2, 1.5), (2, 3, -2), (3, 4, 1250.75), (1, 4, 3)]
GSET = "4 4\n1 2 1.5\n2 3 -2\n3 4 1250.75\n1 4 3\n"
CSV = "source,target,weight\n1,2,1.5\n2,3,-2\n3,4,1250.75\n1,4,3\n"
SEMICOLONS = CSV.replace(",", ";").replace(".", ",")

GRAPHS = {
    "gset": GSET,
    "gset with comments and a title": "Graph 7\n% made by hand\n\n" + GSET.replace("-2", "-2  # odd one"),
    "gset with tabs and spaces": GSET.replace("2 ", "2\t").replace("\n", " \n"),
    "gset with spaces, then tabs": GSET.replace(" ", "\t").replace("\t", " ", 1),
    "gset aligned by tabs": GSET.replace(" ", "\t\t"),
    "gset with decimal commas": GSET.replace(".", ","),
    "gset with commas": GSET.replace(" ", ","),
    "no sizes": GSET[4:],
    "dimacs": "c graph\np edge 4 4\n" + "".join(f"e {u} {v} {w}\n" for u, v, w in EDGES),
    "networkx": "".join(f"{u} {v} {{'colour': 'red', 'weight': {w}}}\n" for u, v, w in EDGES),
    "numpy": "".join(f"{u:.18e} {v:.18e} {w:.18e}\n" for u, v, w in EDGES),
    "csv": CSV,
    "tabs": CSV.replace(",", "\t"),
    "bars": CSV.replace(",", " | "),
    "semicolons": SEMICOLONS,
    "grouped digits": SEMICOLONS.replace("1250", "1.250"),
    "spaced digits": SEMICOLONS.replace("1250", "1\u00a0250"),
    "quoted groups": CSV.replace("1250.75", '"1,250.75"'),
    "excel's first line": "sep=;\n" + SEMICOLONS,
    "title": "Roads, as of 2024,,\n,,\n" + CSV + ",,\n",
    "upper case": CSV.upper().replace("WEIGHT", "Weight (km)"),
    "other language": SEMICOLONS.replace("source;target;weight", "Von;Nach;Gewicht"),
    "second column": "".join(f",{line}\n" for line in CSV.splitlines()),
    "other order": "weight,to,from,note\n" + "".join(f"{w},{v},{u},ok\n" for u, v, w in EDGES),
    "pandas": ",source,target,length\n" + "".join(f"{i},{u},{v},{w}\n" for i, (u, v, w) in enumerate(EDGES)),
    "header in a comment": "# weight,source,target\n" + "".join(f"{w},{u},{v}\n" for u, v, w in EDGES),
    "header again": CSV.replace("3,4,", "source,target,weight\n3,4,"),
    "true minus": CSV.replace("-", "\u2212"),
    "code fence": f"```csv\n{CSV}```\n",
    "adjacency": ",1,2,3,4\n1,0,1.5,0,3\n2,1.5,0,-2,0\n4,3,0,1250.75,0\n3,0,-2,0,1250.75\n",
}


@pytest.mark.parametrize("form", GRAPHS)
def test_each_form_of_a_graph_has_the_same_cuts(form, read):
    problem = read(GRAPHS[form], format="maxcut" if form == "adjacency" else None)
    assert problem.origin.unit == "cut weight"
    assert_means(problem, [1, 2, 3, 4], cut_of(EDGES))


@pytest.mark.parametrize("name", ["g.json", "g.yaml", "g.csv", "g.npy", "g"])
def test_the_content_counts_for_more_than_the_name(name, read):
    assert_means(read(GSET, name), [1, 2, 3, 4], cut_of(EDGES))


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize(
    "names",
    [
        ("New York", "São Paulo", "St. Ives"),
        ("u", "v", "c"),
        ("x", "y", "z"),
        ("x1", "x2", "x3"),
        ("007", "7", "NA"),
    ],
)
@pytest.mark.parametrize("header", [True, False])
def test_nodes_may_have_any_names(names, delimiter, header, read):
    edges = [(names[0], names[1], 2), (names[1], names[2], 3), (names[2], names[0], 5)]
    rows = [("source", "target", "weight")] * header + edges
    assert_means(read("".join(delimiter.join(map(str, row)) + "\n" for row in rows)), names, cut_of(edges))


@pytest.mark.parametrize(
    ("names", "encoding", "option"),
    [
        (("Zürich", "Genève"), "cp1252", None),
        (("Москва", "Санкт-Петербург"), "cp1251", None),
        (("東京タワー", "おおさか表"), "cp932", None),
        (("Łódź", "Kraków"), "cp1250", "cp1250"),
    ],
)
def test_a_code_page_is_named_or_else_guessed_aloud(names, encoding, option, read):
    problem = read(f"source,target\n{names[0]},{names[1]}\n".encode(encoding), encoding=option)
    assert problem.origin.names == names
    assert (f"As {encoding}, line 2" in notes(problem)) == (option is None)


@pytest.mark.parametrize(
    ("text", "edges", "note"),
    [
        ("3 2\n1 2\n2 3\n", [(1, 2), (2, 3)], "Line 1 was taken for the sizes"),
        ("3 2\n1 2\n1 3\n3 1\n", [(3, 2), (1, 2), (1, 3), (3, 1)], "taken for data"),
        ("1 2\n2 3\n3 1\n", [(1, 2), (2, 3), (3, 1)], "MaxCut"),
        ("3 2\n0 1 1\n1 2 1\n", [(0, 1), (1, 2)], "MaxCut"),
        ("a,b,w\na,b,1\n", [("a", "b")], "skipped as a heading"),
        ("Von,Nach\na,b\n", [("Von", "Nach"), ("a", "b")], "'Von Nach', was taken for data"),
        ("u v\nv w\n", [("u", "v"), ("v", "w")], "MaxCut"),
        ("a,b,1\nA,b,1\n#c,b,1\n", [("a", "b"), ("A", "b")], "different names. Line 3 was skipped"),
        ("a b 1\nc c 1\nc d 1\n", [("a", "b"), ("c", "c"), ("c", "d")], 'give `format="qubo"`'),
    ],
)
def test_what_was_assumed_of_a_list_is_noted(text, edges, note, read):
    problem = read(text)
    assert_means(
        problem, list({end for edge in edges for end in edge}), cut_of([(*edge, 1) for edge in edges])
    )
    assert note in notes(problem)


@pytest.mark.parametrize("seed", range(5))
def test_cuts_agree_with_networkx_on_the_files_that_it_writes(seed, read, tmp_path):
    rng, graph = np.random.default_rng(seed), networkx.gnm_random_graph(30, 80, seed=seed)
    networkx.set_edge_attributes(graph, {edge: rng.normal() for edge in graph.edges}, "weight")
    for write in (networkx.write_edgelist, networkx.write_weighted_edgelist):
        write(graph, tmp_path / "written")
        problem = read((tmp_path / "written").read_bytes())
        x = rng.integers(2, size=problem.variables)
        side = [int(name) for name, bit in problem.origin.named(x).items() if bit]
        assert problem.origin.value(problem.objective(x)) == pytest.approx(
            networkx.cut_size(graph, side, weight="weight")
        )


TERMS = [(0, 0, 1.5), (2, 2, -1), (0, 1, -4), (1, 2, 2.5)]
LINES = "".join(f"{u} {v} {value}\n" for u, v, value in TERMS)
MATRIX = "1.5,-1,0\n-3,0,2.5\n0,0,-1\n"


@pytest.mark.parametrize(
    ("text", "options", "constant", "spins", "lowest"),
    [
        ("c qbsolv\np qubo 0 3 2 2\nc nodes\n" + LINES, {}, 0, False, True),
        ("c Energy offset 2\np  qubo  0  3  2  2\n" + LINES, {"goal": "MAX"}, 2, False, False),
        ("# vartype=BINARY\n" + LINES, {}, 0, False, True),
        ("# vartype=SPIN\n# offset=-0.5\n" + LINES, {}, -0.5, True, True),
        ("Ising chain\n3 4\n" + LINES + "constant: 7\n", {}, 7, True, True),
        ("0 1.5\n2 -1\n0 1 -4\n1 2 2.5\n", {"format": "ising"}, 0, True, True),
        ("3 4\n" + LINES, {"format": "qubo-terms"}, 0, False, True),
        ("i;j;bias\n0;;1,5\n2;2;-1\n0;1;-4\n1;2;2,5\n;;3\n", {"format": "qubo"}, 3, False, True),
        (
            "bias,j,i,note\n1.5,,0,a\n-1,2,2,a\n-4,1,0,a\n2.5,2,1,a\n3,,offset,a\n",
            {"format": "qubo"},
            3,
            False,
            True,
        ),
        (MATRIX, {"format": "qubo"}, 0, False, True),
    ],
)
def test_each_form_of_a_model_has_the_same_energies(text, options, constant, spins, lowest, read):
    assert_means(read(text, **options), [0, 1, 2], model_of(TERMS, constant), spins=spins, lowest=lowest)


@pytest.mark.parametrize(("top", "options"), [("# A QUBO\n", {}), ("", {"format": "qubo"})])
@pytest.mark.parametrize("lower", [[], ["2 1 -3"]])
def test_a_qubo_below_its_sizes_is_a_symmetric_matrix_to_maximise(top, options, lower, read):
    problem = read("\n".join([f"{top}2 {3 + len(lower)}", "1 1 4", "2 2 5", "1 2 -3", *lower]), **options)
    assert_means(problem, [1, 2], model_of([(1, 1, 4), (2, 2, 5), (1, 2, -6)]))
    assert ("counts twice" in notes(problem)) == (not lower)


@pytest.mark.parametrize(
    ("cells", "delimiter", "decimal", "weights"),
    [
        (["1,234", "2"], ";", None, [1.234, 2]),
        (["1.234", "0,5"], ";", None, [1234, 0.5]),
        (["1.234", "0.5"], ";", None, [1.234, 0.5]),
        (["1.234", "2"], ";", "comma", [1234, 2]),
        (["1.234", "2"], ",", None, [1.234, 2]),
        (['"1,234"', "2"], ",", "point", [1234, 2]),
    ],
)
def test_the_decimal_mark_comes_from_the_other_numbers(cells, delimiter, decimal, weights, read):
    text = "".join(delimiter.join([a, b, cell]) + "\n" for a, b, cell in zip("ab", "bc", cells, strict=True))
    assert read(text, decimal=decimal).weights.tolist() == weights


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (GSET[:-6], {}, "line 1: it declares 4 lines of data, and 3 follow"),
        (GSET.replace("3 4", "3 5"), {}, "line 4: '5' is not a number from 1 to 4"),
        (GSET.replace(" -2", ""), {}, "line 3: a number is missing"),
        (CSV.replace("1.5", "NaN"), {}, "line 2: 'NaN' is not a number"),
        (CSV.replace("1.5", "1e400"), {}, "line 2: '1e400' is too large"),
        (CSV.replace("1.5", "1,5"), {}, "line 2: it has 4 cells"),
        (CSV + "Total,,1253.25\n", {}, "line 6: 'Total 1253.25' does not have two names"),
        (CSV + "Total,,1253.25\n", {"format": "qubo"}, "line 6: 'Total 1253.25' does not have two names"),
        (CSV.replace(",1.5", ","), {"format": "ising"}, "line 2: a number is missing"),
        ("target,weight\na,1\nb,2\n", {}, "line 1: a column of names is missing"),
        ("source,target,length,toll\na,b,1,2\n", {}, "the weights could be 'length' or 'toll'"),
        ("a;b;1.234\nb;c;2\n", {}, "line 1: '1.234' could be 1.234 or 1234. Say which with `decimal="),
        ("a;b;1,5\nb;c;2.5\n", {}, "line 2: '2.5' does not fit the decimal comma"),
        ("3 4\n" + LINES, {}, "2 of 3 names are paired with themselves"),
        ("i,j,bias\n0,1,2\n", {}, "suggests a model"),
        ("# Ising, from MaxCut\n" + GSET, {}, "speaks of both maxcut and ising"),
        ("0,1,2,0\n1,0,3,0\n2,4,0,0\n0,0,0,0\n", {"format": "maxcut"}, "matrix[1][2]: it differs"),
        ("1 2 3\n0 1 2\n0 0 4\n", {"format": "qubo"}, "could be terms or a matrix"),
        ("source,target,cost\na,b,$5\n", {}, "line 2: '$5' is not a number"),
        ("a a 1\n", {}, "no edge is left"),
        (GSET, {"weights": "1,2"}, "weights: this is for a parity-check matrix"),
        (GSET, {"goal": "min"}, "goal: this is for a QUBO or Ising model"),
        (GSET, {"format": "gset"}, "Give one of: program, maxcut"),
        (GSET, {"encoding": "base64"}, "there is no 'base64'"),
        ("a,Zürich,1\nZürich,Genève,2\n".encode() + b"b,\xe9,1\n", {}, "line 3: the text is not valid UTF-8"),
        (b"PK\x03\x04rest", {}, "zip archive: it is damaged"),
        (b"\x1f\x8b\x08", {}, "compressed with gzip"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_an_unclear_list_is_refused_with_its_place_and_cause(text, options, message, read):
    with pytest.raises(InputError) as error:
        read(text, **options)
    assert message in str(error.value)


def test_three_terms_are_not_taken_for_a_matrix(read):
    problem, terms = read("0 1 1\n1 2 1\n0 2 1\n", format="ising"), [(0, 1, 1), (1, 2, 1), (0, 2, 1)]
    assert_means(problem, [0, 1, 2], model_of(terms), spins=True, lowest=True)

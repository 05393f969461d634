"""Models as dimod, bqpjson, Qubist, BiqMac and the OR-Library write them. None may pass for a graph."""

import dimod
import numpy as np
import pytest
from dimod.serialization import coo

from mdqi_cirq import InputError
from support_files import lines
from support_units import assert_means, cut_of, model_of, notes

ASKS = r'format="maxcut".*format="ising".*format="qubo-terms".*format="qubo"'
TERMS = [(0, 0, -2), (0, 1, 3), (1, 2, -4), (2, 3, 5), (3, 4, -1)]
PAIRS = [(1, 1, -9), (1, 2, 4), (1, 4, -3), (2, 3, -5), (3, 4, 6), (3, 6, 2), (4, 5, -7), (5, 6, 3)]
SYMMETRIC = [(u, v, value if u == v else 2 * value) for u, v, value in PAIRS]


def random_model(seed):
    """A path with chords, and linear terms on some variables or on none."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(2, 6))
    pairs = [(u, v) for v in range(size) for u in range(v) if v == u + 1 or rng.random() < 0.3]
    biases = [-2, -1, 1, 1, 2.5]
    linear = {v: rng.choice(biases) for v in range(size) if rng.random() < 0.3}
    return dimod.BQM(linear, {pair: rng.choice(biases) for pair in pairs}, 0, ["SPIN", "BINARY"][seed % 2])


@pytest.mark.parametrize("seed", range(40))
def test_dimods_models_keep_their_energies_or_are_asked_about(seed, read):
    model = random_model(seed)
    spins = model.vartype is dimod.SPIN
    bare = coo.dumps(model)
    for problem in (
        read(coo.dumps(model, vartype_header=True), "model.coo"),
        read(bare, format="ising" if spins else "qubo-terms"),
    ):
        assert_means(problem, list(model.variables), model.energy, spins=spins, lowest=True)
    with pytest.raises(InputError, match=ASKS):
        read(bare, "model.coo")
    if any(model.linear.values()):
        with pytest.raises(InputError, match=ASKS):
            read(bare, "model.txt")
    else:
        assert 'For a model\'s terms, give `format="ising"`' in notes(read(bare, "model.txt"))


@pytest.mark.parametrize(
    ("text", "name", "sign"),
    [
        (lines(TERMS), "a.txt", "1 of 5 names is paired with itself"),
        ("My own thing\n" + lines(TERMS), "a.txt", "paired with itself"),
        ("# i j value\n" + lines(TERMS), "a.txt", "paired with itself"),
        ("6 8\n" + lines(PAIRS), "a.txt", "paired with itself"),
        ("".join(f"({u}, {v}): {value},\n" for u, v, value in TERMS), "a.txt", "paired with itself"),
        (lines((i, i + 1, 2) for i in range(300)) + "7 7 1\n", "a.txt", "paired with itself"),
        ("6 7\n" + lines(PAIRS[1:]), "a.SPARSE", "the suffix .sparse"),
        (lines(TERMS[1:]), "a.coo.txt", "the suffix .coo"),
        ("# offset: 2\n" + lines(TERMS[1:]), "a.txt", "the offset on line 1"),
        (lines(TERMS[1:]) + "scale 2\n", "a.txt", "the scale on line 5"),
        ("h 0 1.5\n" + lines(TERMS[1:]), "a.txt", "h or J"),
        ("1\n6 7\n" + lines(PAIRS[1:]), "a.txt", "a count of problems"),
    ],
    ids=lambda value: value[:16],
)
def test_a_mark_of_a_model_makes_the_reader_ask(text, name, sign, read):
    with pytest.raises(InputError, match=f"{sign}.*{ASKS}"):
        read(text, name)


@pytest.mark.parametrize(
    ("text", "name", "options"),
    [
        ("source target weight\n" + lines(TERMS), "a.coo", {}),
        ("Von;Nach;Wert\n" + lines(TERMS).replace(" ", ";"), "a.csv", {}),
        ("# MaxCut\n" + lines(TERMS), "a.sparse", {}),
        ("p edge 5 5\n" + lines(("e", *term) for term in TERMS), "a.txt", {}),
        (lines((u, v, {"weight": value}) for u, v, value in TERMS), "a.txt", {}),
        (lines(TERMS), "a.coo", {"format": "maxcut"}),
    ],
    ids=range(6),
)
def test_a_graph_that_says_so_may_have_self_loops(text, name, options, read):
    assert_means(read(text, name, **options), range(5), cut_of(TERMS))


def test_qubists_files_are_ising_models(read):
    assert_means(read("6 5\n" + lines(TERMS), "a.qh"), range(6), model_of(TERMS), spins=True, lowest=True)


QBSOLV = "p qubo 0 5 1 4\n" + lines(TERMS)
MATRIX = lines([sum(w for u, v, w in TERMS if (u, v) == (i, j)) for j in range(5)] for i in range(5))


@pytest.mark.parametrize(
    ("text", "scale", "offset", "spins", "lowest"),
    [
        ("c scale : 3.0\nc offset : 1.0\n" + QBSOLV, 3, 1, False, True),
        ("c sense : max\nc variable_domain : spin\n" + QBSOLV + "c scale : -2\n", -2, 0, True, False),
        ("# vartype=Vartype.BINARY\n# scale=0.5\nsense maximize\n" + lines(TERMS), 0.5, 0, False, False),
        ("# QUBO\n# Constant term of objective = 4\n" + lines(TERMS), 1, 4, False, True),
        ("# QUBO\n# ObjectiveOffset -1.5e1\n" + lines(TERMS), 1, -15, False, True),
        ("domain;spin;\nscale;2,5;\noffset;;0,5\n" + lines(TERMS).replace(" ", ";"), 2.5, 0.5, True, True),
        ("# QUBO\n# scale 2\noffset 7  # from the penalties\n" + MATRIX, 2, 7, False, True),
    ],
    ids=range(7),
)
def test_each_key_that_changes_the_objective_counts(text, scale, offset, spins, lowest, read):
    wanted = model_of([(u, v, scale * value) for u, v, value in TERMS], scale * offset)
    assert_means(read(text), range(5), wanted, spins=spins, lowest=lowest)


def test_flags_override_the_files_keys_aloud(read):
    problem = read("c sense : max\nc domain : spin\n" + QBSOLV, format="qubo", goal="min")
    assert_means(problem, range(5), model_of(TERMS), lowest=True)
    assert "declares spin variables" in notes(problem)


def test_a_key_in_a_comment_of_another_input_is_noted(read):
    assert "scale in the comment on line 1 was not applied" in notes(read("# scale: 2\na b 1\n"))


def test_a_dict_in_a_comment_is_no_edges_attribute(read):
    problem = read('c run : {"tries": 3}\n' + QBSOLV.replace("3 4 -1", '3 4 -1 # {"id": 7}'))
    assert_means(problem, range(5), model_of(TERMS), lowest=True)
    assert "attributes" not in notes(problem)


@pytest.mark.parametrize(
    ("text", "part"),
    [("1\n6 8\n" + lines(PAIRS), None), (" 3\n2 1\n1 2 5\n 6 8\n" + lines(PAIRS) + "2 1\n1 1 1\n", 2)],
    ids=["one", "several"],
)
def test_a_count_of_problems_may_come_first(text, part, read):
    assert_means(read(text, format="qubo", part=part), range(1, 7), model_of(SYMMETRIC))


@pytest.mark.parametrize("size", [2, 3, 4, 6])
def test_a_dense_matrix_may_stand_below_its_size(size, read):
    matrix = np.add.outer(np.arange(size), np.arange(size))  # its first row and column count up, as labels do
    terms = [(i, j, value) for (i, j), value in np.ndenumerate(matrix)]
    text = f"{size}\n" + lines(matrix)
    assert_means(read(text, format="qubo"), range(size), model_of(terms), lowest=True)
    with pytest.raises(InputError, match='`format="maxcut"`, `"qubo"` or `"ising"`'):
        read(text)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("c scale : 2\nc scale : 3\n" + QBSOLV, {}, "line 2: it gives the scale 3, and line 1 gives 2"),
        ("c scale : 1/2\n" + QBSOLV, {}, "line 1: '1/2' is not a number"),
        ("# vartype=INTEGER\n" + lines(TERMS), {}, "line 1: the variables are declared INTEGER"),
        ("scale,2\nfrom,to,weight\na,b,1\n", {}, "line 1: 'scale 2' sets the scale of a model"),
        ("offset 3\nZZ\nXX\n", {"beta": 1}, "line 1: 'offset 3' sets the offset"),
        ("2\n2 1\n1 2 5\n2 1\n1 2 1\n", {"format": "qubo"}, "holds 2 problems. Choose with `part`"),
        ("2\n2 1\n1 2 5\n", {"format": "qubo"}, "line 1: it counts 2 problems, and 1"),
        ("1\n2 1\n1 2 5\n", {"format": "qubo", "part": 2}, "there is no problem '2'"),
        ("weight,i,j\n1,0,1\n2,scale,\n", {"format": "qubo"}, "line 3: this could be the model's scale"),
        (QBSOLV, {"part": 1}, "the file has no parts"),
        ('{"variable_domain": "spin", "scale": 2, "linear_terms": []}', {}, "one of bqpjson"),
        ("format: 1\nscale: 2\nblocks: [{weight: 1, rows: [[1]], targets: [0]}]", {}, "scale: unknown key"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_cannot_be_applied_is_refused(text, options, message, read):
    with pytest.raises(InputError) as error:
        read(text, **options)
    assert message in str(error.value)

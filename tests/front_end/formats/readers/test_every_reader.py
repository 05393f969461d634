import io
import os
import threading
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mdqi_cirq
from mdqi_cirq.formats.program_file import from_document
from mdqi_cirq.formats.readers import opening
from mdqi_cirq.formats.readers.reading import FORMATS
from mdqi_cirq.formats.text import MOST_BYTES
from mdqi_cirq.formats.writers import to_document

STATE = {"beta": 1}
SAMPLES = {
    "gset": ("4 4\n1 2 1.5\n2 3 -2\n3 4 1\n1 4 3\n", {}),
    "edge table": ('Roads\nsource;target;weight\nä;"b c";1,5\n"b c";d;2\nd;ä;1\n', {}),
    "dimacs graph": ("p edge 3 2\ne 1 2\ne 2 3\n", {}),
    "adjacency": (",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n", {"format": "maxcut"}),
    "mqlib": ("# QUBO\n3 4\n1 1 4\n2 2 2\n1 2 -5\n2 3 -1.5\n", {}),
    "qbsolv": ("c model\np qubo 0 3 1 2\n0 0 3\n0 1 2\n1 2 -1\n", {}),
    "ising": ("# vartype=SPIN\noffset 2\n0 0 1.5\n0 1 -1\n1 2 2\n", {}),
    "xor": ("c clauses\np wcnf 4 3 9\n2 x1 -2 3 0\n1 x2 4 0\n3 x-1 4 0\n", {}),
    "wcnf": ("h 1 2 0\n3 -1 3 0\n2 x2 3 0\n1.5 -3 0\n", {}),
    "lp": (
        "Max\n v: 2 a - n + [ 2 a * n ]/2\nst\n c: a + 2 n <= 4\nBounds\n n >= -1\nBin\n a\nGen\n n\nEnd\n",
        {},
    ),
    "lp_solve": ("max: 2a - n;\nc: a + 2n <= 4;\n-1 <= n <= 5;\nint n;\nbin a;\n", {}),
    "opb": ("* #variable= 3\nmin: 2 x1 -1 x2 ~x3;\n+1 x1 +2 x2 +1 x3 >= 2;\n", {}),
    "formula": ("max 2*a*b*c - (1 - a) b^2\n + c/4\n", {}),
    "terms": ("# HUBO\n1 2 3 2.5\n2 -2\n1 3 1\n", {}),
    "printed dict": ("{(0, 1, 2): 2.5,\n (1,): -2}\n", {}),
    "alist": ("4 2\n2 3\n1 1 2 1\n2 3\n1 0\n2 0\n1 2\n2 0\n1 3 0\n2 3 4\n", {}),
    "market": ("%%MatrixMarket matrix coordinate integer general\n2 3 3\n1 1 1\n1 3 1\n2 2 1\n", {}),
    "market array": ("%%MatrixMarket matrix array real symmetric\n2 2\n1\n-2.5\n3\n", {"format": "qubo"}),
    "grid": ("name,a,b,target,weight\np,1,1,1,1.5\nq,0,1,0,2\nr,1,0,1,1\n", {}),
    "pauli": ("(-1.5+0j) [Z0 Z1] +\n0.5 [Z1 Z2] +\n0.25 []\n", STATE),
    "pauli table": ("term,weight\nZZ,-1.5\nXX,2\n", STATE),
    "qiskit": ("SparsePauliOp(['ZI', 'IX'],\n coeffs=[ 1.+0.j, -2.+0.j])", STATE),
    "scaled": ("c scale : 3.0\nc offset : 1.0\nc sense : max\np qubo 0 2 1 1\n0 0 -2\n0 1 4\n", {}),
    "or-library": ("2\n2 2\n1 1 -9\n1 2 4\n3 1\n2 3 5\n", {"format": "qubo", "part": 2}),
    "dense": ("3\n-3 1 2\n1 -2 4\n2 4 -1\n", {"format": "qubo"}),
    "weight after x": ("p wcnf 3 3 50\nx 9 1 2 0\nx 4 -2 3 0\n2 -3 0\n", {}),
    "metis": ("% a star\n4 3 001\n2 5 3 1 4 2\n1 5\n1 1\n1 2\n", {}),
    "graph6": (">>graph6<<EhEG\n", {}),
    "sparse6": (":Fa@x^\n", {}),
    "gml": (
        "graph [\nnode [ id 0 ]\nnode [ id 1 ]\nedge [ source 0 target 1 weight 2 ]\n]\n",
        {},
    ),
    "graphml": (
        '<?xml version="1.0"?>\n<graphml><key id="w" attr.name="weight" attr.type="long"/><graph>\n'
        '<node id="a"/><node id="b"/>\n'
        '<edge source="a" target="b"><data key="w">2</data></edge></graph></graphml>',
        {},
    ),
    "alist over F_5": ("4 2 5\n1 2\n1 1 1 1\n2 2\n1 3\n1 2\n2 4\n2 1\n1 3 2 2\n3 4 4 1\n", {}),
    "quasi-cyclic": ("0 -1 3 1\n2 0 -1 4\n", {"circulant": 5}),
    "stim": ("+XX__\n+__XX\n-ZZZZ\n", STATE),
    "sparse program": (
        "format: 1\np: 3\nvariables: 2\norigin: {unit: u, names: [a, b, c], unused: [1]}\nblocks:\n"
        "- {weight: 1, sparse_rows: [[0], [0, 1]], coefficients: [[2], [1, 2]], targets: [1, 0]}\n",
        {},
    ),
}


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


def npy_header(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(stream := io.BytesIO(), header)
    return stream.getvalue()


FILES = {name: (text.encode(), options) for name, (text, options) in SAMPLES.items()}
FILES["npy"] = npy(np.array([[1, 0, 1], [0, 1, 1]], np.uint8)), {}

SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "  \n\n")).encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "dos": lambda text: text.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
}


def meaning(problem):
    document = to_document(problem)
    return document | {"origin": document["origin"] | {"notes": []}}


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_clean_files_problem(way, read):
    for text, options in SAMPLES.values():
        assert meaning(read(SAVED[way](text), **options)) == meaning(read(text, **options))


PIECES = [
    *(bytes([byte]) for byte in b'0129-.,;e \t\n"#%[](){}:xpcZ\0\xe9'),
    b"nan",
    b"9" * 12,
    b"9" * 30,
    b"1e99",
]
EDITS = st.tuples(
    st.integers(0, 200),
    st.sampled_from([0, 0, 1, 1, 2, 8, 200]),
    st.lists(st.sampled_from(PIECES), max_size=2),
)


@pytest.mark.parametrize("name", FILES)
@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(EDITS, min_size=1, max_size=3), st.none() | st.none() | st.sampled_from(FORMATS))
def test_damaged_input_loads_whole_or_raises_the_one_error(tmp_path_factory, name, edits, forced):
    data, options = FILES[name]
    for at, cut, pieces in edits:
        at %= len(data) + 1
        data = data[:at] + b"".join(pieces) + data[at + cut :]
    (path := tmp_path_factory.getbasetemp() / "damaged").write_bytes(data)
    try:
        problem = mdqi_cirq.load(path, **options | ({"format": forced} if forced else {}))
    except mdqi_cirq.InputError as error:
        assert "damaged" in error.place
    else:
        assert to_document(from_document(to_document(problem), "")) == to_document(problem)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        ("4000000000 1\n1 2 1\n", {}),
        ("p edge 5 4000000000\ne 1 2\n", {}),
        ("p qubo 0 4000000000 1 0\n0 0 1\n", {}),
        ("p cnf 4000000000 1\nx1 0\n", {}),
        ("x1 4000000000 0\n", {}),
        ("4000000000 2\n2 3\n1 1 2 1\n", {}),
        ("%%MatrixMarket matrix coordinate real general\n4000000000 2 1\n1 1 1\n", {}),
        ("%%MatrixMarket matrix coordinate real general\n9 9 4000000000\n1 1 1\n", {}),
        ("%%MatrixMarket matrix array real general\n100000 100000\n1\n", {}),
        (npy_header((100_000, 100_000)), {}),
        (npy_header((5000, 5000)), {}),
        ("1 Z900000000\n", STATE),
        (
            "format: 1\nvariables: 4000000000\nblocks: [{weight: 1, sparse_rows: [[0]], targets: [0]}]",
            {},
        ),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_size_that_is_only_claimed_is_refused_in_little_memory(data, options, read):
    read(*FILES["market"][:1])  # imports
    tracemalloc.start()
    try:
        with pytest.raises(mdqi_cirq.InputError, match=r"too many|is over|bytes, and 0 follow"):
            read(data, **options)
        assert tracemalloc.get_traced_memory()[1] < 2**21
    finally:
        tracemalloc.stop()


def test_a_file_past_the_limit_of_size_is_refused(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    with pytest.raises(mdqi_cirq.InputError, match="larger than 256 MiB"):
        mdqi_cirq.load(tmp_path / "huge")


@pytest.fixture
def low_limits(monkeypatch):
    limits = {"MOST_CONSTRAINTS": 1000, "MOST_VARIABLES": 1000, "MOST_LISTED": 1000, "_PIECE": 4096}
    for name, value in (limits | {"MOST_ENTRIES": 20_000, "MOST_NON_ZEROS": 10_000}).items():
        monkeypatch.setattr(opening, name, value)


@pytest.mark.parametrize(
    ("top", "line", "message"),
    [
        (b"", b"a b 1\n", "the lines are too many"),
        (b"a c 1\r", b"c b 1\r", "the lines are too many"),
        ("from,to\r\n".encode("utf-16"), "ä,b\r\n".encode("utf-16-le"), "the lines are too many"),
        (b"", b"x1 -2 0\n", "the lines are too many"),
        (b"", b"x" + b"1 " * 11 + b"0\n", "their literals are too many"),
        (b"5 5\n2 2\n1 1 1 1 1\n", b"1 2\n", "at most 2,000"),
        (b"", b"0.5 ZZI\n", "the lines are too many"),
        (b"", b"0,1," * 50 + b"1\n", "the rows of this width are too many. Give at most 200"),
        (b"", b"01" * 50 + b"\n", "the rows of this width are too many. Give at most 200"),
        (b"%%MatrixMarket matrix coordinate pattern general\n9 9 30000000\n", b"1 2\n", "too many"),
        (npy_header((10_000, 10_000)), b"\0", "is over"),
    ],
    ids=lambda value: str(value)[:16],
)
def test_a_file_past_a_limit_is_refused_before_it_is_in_memory(top, line, message, low_limits, tmp_path):
    (path := tmp_path / "long").write_bytes(top + line * (2**22 // len(line)))
    tracemalloc.start()
    try:
        with pytest.raises(mdqi_cirq.InputError, match=message):
            mdqi_cirq.load(path)
        assert tracemalloc.get_traced_memory()[1] < 2**20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("top", "line"),
    [
        ("Title\nsource;target\n", "{0};z\n\n;;\n# note\n"),
        ("p edge 1001 1000\n", "c note\ne {0} 1001\n"),
        ("c note\n" * 2000, "c x 1 2 3\n2 x{0} -2001 2002 2003 2004 2005 2006 2007 2008 2009 0 c a remark\n"),
    ],
    ids=["table", "graph", "clauses"],
)
def test_only_data_counts_towards_a_limit(top, line, low_limits, read):
    assert read(top + "".join(map(line.format, range(1, 1001)))).constraints == 1000


def test_a_pipe_is_read_like_a_file(low_limits, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    writer = threading.Thread(target=pipe.write_text, args=["".join(f"{i} hub\n" for i in range(1000))])
    writer.start()
    assert mdqi_cirq.load(pipe).constraints == 1000
    writer.join()

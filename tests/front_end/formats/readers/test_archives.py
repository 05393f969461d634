"""SciPy's and NumPy's .npz and .xlsx workbooks, whole and damaged."""

import io
import sys
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest
import scipy.sparse

from mdqi_cirq import InputError
from mdqi_cirq.formats.readers import archives, workbook
from support_files import saved
from support_units import assert_means, cut_of, model_of, notes

CHECKS = np.array([[1, 0, 1, 0, 1], [0, 1, 1, 0, 0], [0, 0, 0, 1, 1]])
EDGES = [("Ash", "New Elm", 1.5), ("New Elm", "#oak", -2), ("#oak", "7", 1250.125)]
TABLE = [("from", "to", "weight"), *EDGES]
SHEET = "xl/worksheets/sheet1.xml"


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def repacked(data, changes):
    """The archive with each member of `changes` passed through its function."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(
                zipfile.ZipInfo(name), changes.get(name, bytes)(old.read(name)), zipfile.ZIP_DEFLATED
            )
    return stream.getvalue()


NPZ = saved(scipy.sparse.save_npz, scipy.sparse.csr_array(CHECKS))
XLSX = xlsx(Roads=TABLE)


def npz_with(**arrays):
    return saved(np.savez, **dict(np.load(io.BytesIO(NPZ))) | arrays)


@pytest.mark.parametrize("layout", ["csr_array", "csc_matrix", "coo_array", "bsr_array", "dia_array"])
def test_every_sparse_layout_keeps_its_entries(layout, read):
    def npz(matrix):
        return saved(scipy.sparse.save_npz, getattr(scipy.sparse, layout)(matrix))

    assert read(npz(CHECKS.astype(bool))).rows.tolist() == CHECKS.T.tolist()
    matrix = np.array([[1.5, -2, 0], [0, 0, 3], [0, 0, -1]])
    terms = [(i, j, value) for (i, j), value in np.ndenumerate(matrix)]
    assert_means(read(npz(matrix), format="qubo"), range(3), model_of(terms), lowest=True)


def test_one_of_numpys_arrays_is_chosen(read):
    assert read(saved(np.savez_compressed, CHECKS)).rows.tolist() == CHECKS.T.tolist()
    problem = read(saved(np.savez, hx=CHECKS[:2], hz=CHECKS), part="hz")
    assert problem.rows.tolist() == CHECKS.T.tolist()
    assert "only the array 'hz'" in notes(problem)


@pytest.mark.parametrize(
    "rows",
    [
        TABLE,
        EDGES,
        [("Roads",), (), *((None, *row) for row in TABLE)],
        [(f'"{u}";"{v}";{w}',) for u, v, w in EDGES],
    ],
    ids=["header", "bare", "title and margin", "pasted"],
)
def test_a_sheet_is_read_like_its_table(rows, read):
    problem = read(xlsx(Empty=[], Roads=rows), decimal="point")
    assert_means(problem, ["Ash", "New Elm", "#oak", "7"], cut_of(EDGES))


def test_sheets_hold_the_other_inputs_too(read, tmp_path):
    data = xlsx(
        Code=CHECKS.tolist(), Model=[("offset", 2), (0, 0, 1.5), (0, 1, -1)], Sum=[("ZZ", -1), ("XX", 0.5)]
    )
    (tmp_path / "w.xlsx").write_bytes(xlsx(Weights=[("weight",), *((weight,) for weight in range(1, 6))]))
    code = read(data, part="Code", weights=tmp_path / "w.xlsx")
    assert (code.rows.tolist(), code.weights.tolist()) == (CHECKS.T.tolist(), [1, 2, 3, 4, 5])
    model = model_of([(0, 0, 1.5), (0, 1, -1)], 2)
    assert_means(read(data, part=2, format="qubo"), [0, 1], model, lowest=True)
    assert read(data, part="Sum", beta=1).weights.tolist() == [-1, 0.5]


def test_a_sheet_of_remarks_needs_no_choice(read):
    problem = read(xlsx(About=[("Roads of the north",), (), ("Lengths are in km.",)], Roads=TABLE))
    assert problem.weights.tolist() == [1.5, -2, 1250.125]
    assert "Only the sheet 'Roads'" in notes(problem)


def test_a_formula_counts_with_its_stored_value(read):
    data = xlsx(Roads=[("a", "b", "=1+2"), ("b", "c", 1)])
    computed = repacked(
        data, {SHEET: lambda xml: xml.replace(b"<v />", b"<v>3</v>").replace(b"<v></v>", b"<v>3</v>")}
    )
    assert read(computed).weights.tolist() == [3, 1]


def test_without_openpyxl_the_hint_names_it(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match="pip install openpyxl"):
        read(XLSX)


REFUSED = {
    "holds 2 arrays. Choose with `part`": saved(np.savez, q=np.eye(2), offset=3.0),
    "header: the entries are of the type object": saved(np.savez, CHECKS.astype(object)),
    "array 'data': its entries are of the type object": npz_with(data=np.array([None] * 7)),
    "array 'offset': it is no part of a sparse matrix": npz_with(offset=3.0),
    "sparse matrix: SciPy cannot read it": npz_with(indices=np.full(7, 10**6)),
    "shape: 4,000,000,000 constraints are too many": npz_with(shape=np.array([3, 4 * 10**9])),
    "array 'data': it declares 9,999,999 entries": repacked(
        NPZ, {"data.npy": lambda npy: npy.replace(b"(7,), }      ", b"(9999999,), }")}
    ),
    "zip archive: it is damaged": NPZ[:-30],
    "2 sheets. Choose with `part` in `load`, which takes a number from 1 to 2, or a name: 'A', 'B'": xlsx(
        A=TABLE, B=TABLE
    ),
    "line 3: '#N/A' is not a number": xlsx(A=[*TABLE[:2], ("a", "b", "#N/A")]),
    "row 1, column 3: the formula has no stored value": xlsx(A=[("a", "b", "=1+2"), ("b", "c", "=2")]),
    "no sheet has a value": xlsx(A=[]),
    "sheet1.xml: line 1: not valid XML": repacked(XLSX, {SHEET: lambda xml: xml[:-20]}),
    "sheet1.xml: line 1: the DOCTYPE has declarations": repacked(
        XLSX, {SHEET: lambda xml: ('<!DOCTYPE a [<!ENTITY b "c">]>' + xml.decode()).encode("utf-16")}
    ),
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_bad_archive_is_refused_with_its_place_and_cause(message, read):
    with pytest.raises(InputError) as error:
        read(REFUSED[message])
    assert message in str(error.value)


def test_the_limit_of_size_holds_after_unpacking(read, monkeypatch):
    data = saved(np.savez_compressed, np.zeros((1000, 1000)))
    monkeypatch.setattr(archives, "MOST_BYTES", 2**22)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="unpacked, it is larger than 4 MiB"):
            read(data)
        assert tracemalloc.get_traced_memory()[1] < 2**20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_CONSTRAINTS", "MOST_ENTRIES"])
def test_a_sheet_has_limits_of_its_own(limit, read, monkeypatch):
    monkeypatch.setattr(workbook, limit, 3)
    with pytest.raises(InputError, match=r"sheet 'Roads': its (text is larger|rows or cells are too many)"):
        read(XLSX)


@pytest.mark.parametrize("data", [NPZ, XLSX], ids=["npz", "xlsx"])
def test_random_damage_loads_or_raises_the_one_error(data, read):
    rng = np.random.default_rng(0)

    def damaged(content):
        place = rng.integers(len(content))
        return content[:place] + bytes([rng.choice(list(b'019 "<a\0\xff'))]) + content[place + 1 :]

    names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    refused = 0
    for trial in range(60):
        try:
            read(repacked(data, {rng.choice(names): damaged}) if trial % 3 else damaged(data))
        except InputError as error:
            assert "input.dat" in error.place
            refused += 1
    assert refused > 10

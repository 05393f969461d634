import pickle

import numpy as np
import pytest
import scipy.io
from scipy.sparse import coo_array

from mdqi_cirq import InputError
from support_files import saved
from support_units import assert_means, model_of, notes

CHECKS = np.array([[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]])
CSV = "".join(",".join(map(str, row)) + "\n" for row in CHECKS)


def alist(checks, pad=False):
    lists = [[(np.flatnonzero(line) + 1).tolist() for line in side] for side in (checks.T, checks)]
    widths = [max(map(len, side)) for side in lists]
    padded = [
        one + [0] * (width - len(one)) * pad
        for side, width in zip(lists, widths, strict=True)
        for one in side
    ]
    lines = [checks.shape[::-1], widths, *(map(len, side) for side in lists), *padded]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


MARKET = saved(scipy.io.mmwrite, coo_array(CHECKS)).decode()
BOTH_TRIANGLES = "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 2 3\n2 1 3\n"
FORMS = {
    "alist": alist(CHECKS),
    "alist padded with zeros": alist(CHECKS, pad=True),
    "alist with tabs and a title": "Hamming code\n\n" + alist(CHECKS).replace(" ", "\t"),
    "alist with spaces, then tabs": alist(CHECKS, pad=True).replace(" ", "\t").replace("\t", " ", 10),
    "alist transposed": alist(CHECKS.T),
    "market": MARKET,
    "market pattern": saved(scipy.io.mmwrite, coo_array(CHECKS), field="pattern"),
    "market array": saved(scipy.io.mmwrite, CHECKS.astype(float)),
    "market in upper case": MARKET.upper().replace("\n", "\n\n"),
    "npy": saved(np.save, CHECKS),
    "npy of booleans, transposed": saved(np.save, CHECKS.T.astype(bool)),
    "numpy text": saved(np.savetxt, CHECKS),
    "csv": CSV,
    "csv transposed": saved(np.savetxt, CHECKS.T, fmt="%d", delimiter=","),
    "semicolons": "Hamming code;;\n\n" + CSV.replace(",", ",0;"),
    "spaces and a title": "The three checks of the Hamming code of length seven\n" + CSV.replace(",", " "),
    "bit strings": CSV.replace(",", ""),
    "truth values": CSV.replace("1", "TRUE").replace("0", "FALSE"),
    "pandas": ",0,1,2,3,4,5,6\n" + "".join(f"{i},{line}\n" for i, line in enumerate(CSV.split())),
    "pandas without its index": "0,1,2,3,4,5,6\n" + CSV,
    "pandas without its header": "".join(f"{i},{line}\n" for i, line in enumerate(CSV.split())),
    "pandas, three wide": "0,1,2\n" + saved(np.savetxt, CHECKS.T, fmt="%d", delimiter=",").decode(),
    "printed": str(CHECKS),
    "printed rows": "".join(f"{row}\n" for row in CHECKS.T.tolist()),
    "labels and remarks": "check,a,b,c,d,e,f,g,remark\n"
    + "".join(f"h{i},{line},ok\n" for i, line in enumerate(CSV.split())),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_constraints(form, read):
    problem = read(FORMS[form], weights="1,3", targets="0110100")
    assert problem.rows.tolist() == CHECKS.T.tolist()
    assert (problem.weights.tolist(), problem.targets.tolist()) == (
        [1, 1, 1, 1, 3, 3, 3],
        [0, 1, 1, 0, 1, 0, 0],
    )
    assert problem.origin.value(problem.objective([0, 0, 0])) == 1 + 1 + 3 + 3


def test_random_targets_follow_the_seed_and_are_noted(read):
    first, again, other = (read(CSV, seed=seed) for seed in (1, 1, 2))
    assert first.targets.tolist() == again.targets.tolist() != other.targets.tolist()
    assert "random, from the seed 1" in notes(first) and "The 7 columns were taken" in notes(first)
    assert "random" not in notes(read(CSV, targets=1))


def test_the_constraints_may_be_the_shorter_side(read):
    assert read(CSV, constraints="rows").rows.tolist() == CHECKS.tolist()


def test_an_empty_corner_marks_a_narrow_table_as_a_matrix(read):
    assert read(",a,b\np,1,0\nq,0,1\nr,1,1\n").rows.tolist() == [[1, 0], [0, 1], [1, 1]]


def test_a_header_without_its_corner_marks_an_index_of_two_rows(read):
    assert read("0 1 2\n0 1 0 1\n1 0 1 1\n").rows.tolist() == [[1, 0], [0, 1], [1, 1]]


def test_a_table_may_hold_its_own_weights_and_targets(read):
    problem = read("Weight;a;b;c;Target;name\n1,5;1;1;0;1;p\n2;0;1;1;0;q\n")
    assert (problem.origin.names, problem.rows.tolist()) == (("a", "b", "c"), [[1, 1, 0], [0, 1, 1]])
    assert (problem.weights.tolist(), problem.targets.tolist()) == ([1.5, 2], [1, 0])


@pytest.mark.parametrize("layout", [np.asarray, coo_array])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "hermitian"])
@pytest.mark.parametrize("kind", [np.int8, np.uint32, np.uint64, np.float32, float, complex])
def test_every_kind_of_matrix_that_scipy_writes_keeps_its_entries(kind, symmetry, layout, read):
    matrix = np.array([[2, 3, 0], [3, 0, 5], [0, 5, 7]])
    problem = read(saved(scipy.io.mmwrite, layout(matrix.astype(kind)), symmetry=symmetry), format="qubo")
    terms = [(i + 1, j + 1, value) for (i, j), value in np.ndenumerate(matrix)]
    assert_means(problem, [1, 2, 3], model_of(terms), lowest=True)


WEIGHTS = [0.5, 1, 2, 3, 4, 5, 6.25]


@pytest.mark.parametrize(
    "data",
    [
        "0.5 1 2 3\n4 5 6.25\n",
        "0.5,1,2,3,4,5,6.25",
        "Gewicht\n0,5\n1\n2\n3\n4\n5\n6,25\n",
        ",target,weight\n" + "".join(f"{i},0,{weight}\n" for i, weight in enumerate(WEIGHTS)),
        ",0\n" + "".join(f"{i},{weight}\n" for i, weight in enumerate(WEIGHTS)),
        str(WEIGHTS),
        saved(np.save, np.array(WEIGHTS)),
        saved(np.save, np.array([WEIGHTS]).T),
    ],
    ids=range(8),
)
def test_weights_may_come_from_a_file(data, read, tmp_path):
    (tmp_path / "w").write_bytes(data if isinstance(data, bytes) else data.encode("utf-16"))
    assert read(CSV, weights=tmp_path / "w").weights.tolist() == WEIGHTS


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("1\n(3)\n", "could mean a minus"),
        ("1\n3\n", "it has 2 numbers, for 7"),
        ("".join(f"{i},5\n" for i in range(7)), "could be numbered"),
    ],
)
def test_an_unclear_file_of_weights_is_refused(data, message, read, tmp_path):
    (tmp_path / "w").write_text(data)
    with pytest.raises(InputError, match=message):
        read(CSV, weights=str(tmp_path / "w"))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (alist(CHECKS)[:-4], {}, "line 3: the weights add up to 12 and 12, but 22 entries follow"),
        (
            alist(CHECKS).replace("4 5 6 7", "3 5 6 7"),
            {},
            "line 8: the lists of the columns and of the rows disagree",
        ),
        (MARKET.replace("3 7 1\n", "3 8 1\n"), {}, "'3 8 1' is not an entry of this 3 × 7 matrix"),
        (MARKET.replace("3 7 1\n", "3 7 1,5\n"), {}, "'3 7 1,5' is not an entry"),
        (MARKET.replace("3 7 1\n", "3 7 1.5\n"), {}, "row 3, column 7: 1.5 is not 0 or 1"),
        (MARKET.replace("3 7 1\n", ""), {}, "it declares 12 entries, and 11 follow"),
        (MARKET.replace("integer", "complex"), {}, "'1 1 1' is not an entry"),
        (MARKET.replace("integer", "text"), {}, "names no kind of matrix"),
        (saved(scipy.io.mmwrite, CHECKS * 1j), {}, "line 4: the entry is not real"),
        (BOTH_TRIANGLES, {"format": "maxcut"}, "an entry comes twice or in both triangles"),
        (saved(np.save, CHECKS)[:-8], {}, "it declares 168 bytes, and 160 follow"),
        (saved(np.save, CHECKS.astype(object)), {}, "the entries are of the type object"),
        (saved(np.save, CHECKS[0]), {}, "the shape is (7,)"),
        (saved(np.save, np.eye(4)), {}, "it is square"),
        (pickle.dumps(CHECKS), {}, "a pickle, which is never opened"),
        ("[[1,1,0], [0,1,1]]\n", {}, "line 1: it holds a list of several rows"),
        (CSV[1:], {}, "line 1: a number is missing"),
        ("#N/A" + CSV[1:], {}, "line 1: '#N/A' is not a number"),
        (CSV[:-3], {}, "line 3: it has 6 cells, and line 1 has 7"),
        (CSV, {"targets": "0,1"}, "targets: there are 2, for 7 constraints"),
        (CSV, {"targets": "1,-1,1,1,1,1,1"}, "write 0 for +1 and 1 for -1"),
        (CSV, {"weights": "1,-,3"}, "weights: cannot read"),
        (CSV, {"weights": [1, np.nan]}, "weights: found nan"),
        (CSV, {"seed": -1}, "seed"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_bad_matrix_is_refused(data, options, message, read):
    with pytest.raises(InputError) as error:
        read(data, **options)
    assert message in str(error.value)

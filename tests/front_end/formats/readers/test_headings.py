"""A line that reads as data is never skipped as a heading."""

import itertools

import pytest

from mdqi_cirq import InputError
from support_units import assert_means, cut_of, model_of, notes

PATH = [("1", "2"), ("2", "3"), ("3", "4")]


@pytest.mark.parametrize("delimiter", " ,")
@pytest.mark.parametrize("weight", [(), ("2.5",)])
@pytest.mark.parametrize(
    "leaves",
    [
        [("1", "4a"), ("2", "4b")],
        [("hub", "1")],
        [("5a", "5b")],
        [("x", "y"), ("y", "z")],
        [("n1", "n2"), ("n3", "1")],
    ],
    ids=str,
)
def test_names_that_are_partly_numbers_are_read_in_any_order(leaves, weight, delimiter, read):
    edges = [(*ends, float(*weight or [1])) for ends in leaves + PATH]
    names = sorted({name for edge in edges for name in edge[:2]})
    for rows in (leaves + PATH, PATH + leaves):
        text = "".join(delimiter.join([*ends, *weight]) + "\n" for ends in rows)
        assert_means(read(text), names, cut_of(edges))


@pytest.mark.parametrize(
    ("title", "weight"),
    [
        ("Graph 7", ""),
        ("Von Nach", ""),
        ("My roads\nVon Nach", ""),
        ("Export 2024-01-02", ""),
        ("V1 V2", ""),
        ("Road network 2024", " 1"),
        ("Roads", " 1"),
    ],
)
def test_a_title_is_still_skipped(title, weight, read):
    problem = read(f"{title}\n" + "".join(f"{u} {v}{weight}\n" for u, v in PATH))
    assert_means(problem, list("1234"), cut_of([(*ends, 1) for ends in PATH]))
    assert "skipped as a heading" in notes(problem)


def test_a_header_above_mixed_names_is_still_skipped(read):
    assert read("Von,Nach\n1,4a\n1,2\n").origin.names == ("1", "4a", "2")


def test_a_number_with_a_point_is_the_same_name_among_words(read):
    assert read("1.0,4a\n2.0,1\n3.0,2\n").origin.names == ("1", "4a", "2", "3.0")


def test_the_field_of_a_lone_spin_is_no_title(read):
    terms = [("c", "c", 1.5), ("a", "b", -1), ("b", "d", 2)]
    problem = read("c 1.5\na b -1\nb d 2\n", format="ising")
    assert_means(problem, list("abcd"), model_of(terms), spins=True, lowest=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Roads 2024\n1 2\n2 3\n", "line 1: 'Roads 2024' could be a title, or data"),
        ("a b 3\n1 2 1\n2 3 1\n", "line 1: 'a b 3' could be a title, or data"),
        ("1,4a,NaN\n1,2,1\n2,3,1\n", "line 1: 'NaN' is not a number"),
        ("a,b,1,5\nb,c,2\nc,d,3\n", "line 1: it has 4 cells"),
        ("New York Boston 3\nBoston Salem 2\nSalem Troy 1\n", "line 1: it has 4 cells"),
        (",2,5\n2,3,1\n3,4,1\n", "line 1: a number is missing"),
        (
            "a,b,1\nsource,target,weight\nx,y,2\n",
            "line 1: 'a b 1' reads as data, and stands above the header",
        ),
        ("a,b\nfrom,to\nx,b\n", "line 1: 'a b' reads as data"),
    ],
)
def test_a_line_that_may_be_data_is_refused_by_its_number(text, message, read):
    with pytest.raises(InputError) as error:
        read(text)
    assert message in str(error.value)


@pytest.mark.parametrize("first", ["XQZ 0.5", "ZZW"])
def test_a_mistyped_first_term_is_no_title(first, read):
    with pytest.raises(InputError, match="line 1: cannot read"):
        read(f"{first}\nZZI 1\nIZZ 1\n", beta=1)


@pytest.mark.parametrize("order", list(itertools.permutations(["XX__", "__XX", "-ZZZZ"])), ids=" ".join)
@pytest.mark.parametrize("line", ["{}", 'stim.PauliString("{}"),'])
def test_stims_underscores_are_identities_even_in_the_first_line(line, order, read):
    problem = read("Code\n____\n" + "\n".join(map(line.format, order)), beta=1)
    plain = read("\n".join(order).replace("_", "I"), beta=1)
    assert problem.rows.tolist() == plain.rows.tolist()
    assert problem.weights.tolist() == plain.weights.tolist() == [-1 if "-" in one else 1 for one in order]


def test_stims_factor_i_is_no_identity(read):
    with pytest.raises(InputError, match="line 1: a string has the factor i"):
        read("+iXZ\n+iZX\n", beta=1)

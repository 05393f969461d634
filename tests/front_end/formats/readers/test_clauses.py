import pytest

from mdqi_cirq import InputError
from support_units import assert_keeps, assert_means, satisfied_by

LITERALS = [(1, -2, 3), (-2, -4), (4,)]


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("c three\np cnf 4 3\nx1 -2 3 0\nx-2 -4 0\nx4 0\n", [1, 1, 1]),
        ("x 1 -2 3 0\nx -2 -4 0\nx 4 0", [1, 1, 1]),
        ("My formula\nP CNF 4 3\nX1\t-2\n 3 0 X-2 -4 0\nC note\n\nX4 0\n%\n0\n", [1, 1, 1]),
        ("p cnf 4 0\nx1 -2 3 0 c first\nx-2 -4 0\nx4 0\n", [1, 1, 1]),
        ("p wcnf 4 3\n2.5 x1 -2 3 0\n-1 x -2 -4 0\n0 x4 0\n", [2.5, -1, 0]),
        ("2,5 x1 -2 3 0\n7 x-2 -4 0\n1e1 x4 0\n", [2.5, 7, 10]),
        ("p wcnf 4 3 50\nx 7 1 -2 3 0\nx 0 -2 -4 0 x 2.5 4 0\n", [7, 0, 2.5]),
        ("p wcnf 4 3\nx 7 1 -2 3 0\nx 1 -2 -4 0\n2 4 0\n", [7, 1, 2]),
        ("p cnf 4 3\nx1 -2 3 0\nx-2 -4 0\n4 0\n", [1, 1, 1]),
        ("4 0\nx1 -2 3 0\nx-2 -4 0\n", [1, 1, 1]),
        ("3 x1 -2 3 0\n2 x-2 -4 0\n5 4 0\n", [3, 2, 5]),
    ],
)
def test_each_form_satisfies_the_same_weight(text, weights, read):
    problem = read(text)
    assert_means(problem, [1, 2, 3, 4], satisfied_by(list(zip(weights, LITERALS, strict=True))))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("p wcnf 3 4 10\n10 1 2 0\n3 -1 3 0\n2 x2 3 0\n11 x 1 -3 0\n", "a.txt"),
        ("c {\nc }\nh 1 2 0\n3 -1 3 0\n2 x2 3 0\nh x1 -3 0\n", "a.txt"),
        ("3 -1\n 3 0 H 1 2 0\n0 1 2 3 0\n2.0 x 2 3 0\nh x 1 -3 0\n", "a.wcnf"),
        ("p wcnf 3 4\nh 1 2 0\n3 -1 3 0\nx 2 2 3 0\nx h 1 -3 0\n", "a.txt"),
    ],
)
def test_hard_clauses_must_hold_under_either_header_and_add_no_weight(text, name, read):
    assert_keeps(
        read(text, name),
        dict.fromkeys("123", (0, 1)),
        lambda x: 3 * (x["1"] <= x["3"]) + 2 * (x["2"] != x["3"]),
        lambda x: (x["1"] or x["2"]) and x["1"] == x["3"],
    )


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("p cnf 3 2\n 1 -2 3 0\n2 3 0\n%\n0\n", {}),
        ("1 -2 3 0\n2 3 0\n", {"format": "cnf"}),
        ("1 -2 3 0\n2 3 0\n", {"name": "a.cnf"}),
        ("-2 1 3 0\n2 3 0\n", {}),
        ("1 1 -2 3 0\n1 2 3 0\n", {"format": "wcnf"}),
        ("1 1 -2 3 0\n1.0 2 3 0\n", {}),
        ("p wcnf 3 2\n1 1 -2 3 0\n1 2 3 0\n", {}),
    ],
)
def test_or_clauses_count_when_one_literal_is_true(text, options, read):
    problem = read(text, **options)
    assert_means(problem, [1, 2, 3], lambda x: max(x[1], 1 - x[2], x[3]) + max(x[2], x[3]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2 -3 0\n2 3 0\n", "line 1: the first number of each clause could be a weight or a literal"),
        ("h 1 2 0\nx1 2 0\n", "line 2: the other clauses have weights"),
        ("p wcnf 3 2\n4 1 2 0\nh 0\n", "line 3: this constraint cannot hold"),
        ("p wcnf 3 2\nh 3 0\nh -3 0\n", "line 3: this constraint contradicts that of line 2"),
        ("p wcnf 3 1\nx2 1 3 0\n", "line 2: the header promises weights"),
        ("p wcnf 3 2\nx 2 1 0\nx -2 3 0\n", "line 3: the header promises weights"),
        ("p wcnf 3 2\n5 x1 2 0\nx 2 1 3 0\n", "line 3: the header promises weights"),
        ("p cnf 3 2\nx1 2 0\n4 0\n", "line 3: there is no variable 4"),
        ("p cnf 3 2\nx1 2\nx2 3 0\n", "line 2: the clause does not end in 0"),
        ("p cnf 3 1\nx1 2", "line 2: the clause does not end in 0"),
        ("p cnf 3 2\nx1 2 0\n", "line 1: it declares 2 clauses, and 1 follow"),
        ("p cnf 3 1\nx1 -4 0\n", "line 2: there is no variable 4"),
        ("p cnf 3 1\nx1 2.5 0\n", "line 2: '2.5' is not a literal"),
        ("p cnf 3\nx1 0\n", "line 1: cannot read the sizes"),
    ],
)
def test_a_bad_clause_is_refused_by_its_line(text, message, read):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_negated_unit_clause_holds_when_its_variable_is_false(read):
    problem = read("p cnf 3 3\nx1 2 0\nx2 3 0\n-3 0\n")
    assert_means(problem, [1, 2, 3], satisfied_by([(1, (1, 2)), (1, (2, 3)), (1, (-3,))]))


def test_without_a_header_a_weight_after_x_is_asked_about(read):
    with pytest.raises(InputError, match="line 1: the number after x could be a weight or a literal"):
        read("x 9 1 2 0\nx 4 2 3 0\n", "clauses.wcnf")

import pytest

from mdqi_cirq import InputError
from own_units import assert_means, notes, satisfied_by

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
        ("p wcnf 4 3 9\n9 x1 -2 3 0\n1 x-2 -4 0\n2 x4 0\n", [9, 1, 2]),
    ],
)
def test_each_form_satisfies_the_same_weight(text, weights, read):
    problem = read(text)
    assert_means(problem, [1, 2, 3, 4], satisfied_by(list(zip(weights, LITERALS, strict=True))))
    assert ("1 hard clause" in notes(problem)) == (9 in weights)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p cnf 3 2\nx1 2 0\n\n1 -3 0\n", "line 4: this is an ordinary OR clause"),
        ("x1 2 0\n1 -3 0\n", "line 2: this is an ordinary OR clause"),
        ("1 2 -3 0\n2 3 0\n", "line 1: this is an ordinary OR clause"),
        ("p wcnf 3 1\n4 1 2 0\n", "line 2: this is an ordinary OR clause"),
        ("p wcnf 3 1\nx 2 1 3 0\n", "line 2: the header promises weights"),
        ("p wcnf 3 1\nh x1 3 0\n", "line 2: a hard clause"),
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

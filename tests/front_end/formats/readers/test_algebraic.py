"""LP and OPB files and polynomials, in the layouts that tools and people write."""

import pytest

from mdqi_cirq import InputError
from support_units import assert_keeps, notes

PLAN = {
    "cplex": "\\Problem name: plan\n\nMaximize\n obj: 3 a + 2.500000000000 b + 2 n\n   - m + 7\nSubject To\n"
    " c1: a + b = 1\n c2: 3 n + m- Rgc2 = 9\n\nBounds\n 0 <= a <= 1\n -2 <= m <= 2\n -8 <= Rgc2 <= 0\n\n"
    "Binaries\n a b\n\nGenerals\n n m\nEnd\n",
    "pulp": "\\* plan *\\\nMaximize\nOBJ: 3 a + 2.5 b - m + 2 n + 7\nSubject To\n_C1: m + 3 n <= 9\n"
    "_C2: 0.333333333333 m + n >= 0.333333333333\none_of: a + b = 1\nBounds\n -2 <= m <= 2\n 0 <= n\n"
    "Generals\nm\nn\nBinaries\na\nb\nEnd\n",
    "pyomo": "max \nx9:\n+7 ONE\n+3 a\n+2.5 b\n+2 n\n-1 m\n\ns.t.\n\nc_e_:\n+1 a\n+1 b\n= 1\n\nr_l_:\n"
    "+3 n\n+1 m\n>= 1\n\nr_u_:\n+3 n\n+1 m\n<= 9\n\nc_e_ONE: \nONE = 1.0\nbounds\n"
    "   0 <= n <= +inf\n   -2 <= m <= 2\ngeneral\n  n\n  m\nbinary\n  a\n  b\nend\n",
    "highs": "max\n obj: +3 a +2.5 b +2 n -1 m +7 K\nst\n r0: +1 a +1 b = +1\n lo: +3 n +1 m >= +1\n"
    " up: -3 n -1 m >= -9\nbounds\n K = 1\n m >= -2\n m <= 2\n n <= 1e30\n"
    "bin\n a\n b\ngen\n n\n m\nsemi\nend\n",
    "by hand": "Maximum profit\n\nmaximise 3a + 2.5*b + 2n - m + 7\nsubject to a = 1 - b\n -m + 1 ≤ 3 n\n"
    " 9 => 3 n\n + m\n range: -2 <= m <= 2\nbounds\n m free\nbinary a, b\ninteger n m\nend\n",
    "lp_solve": "/* plan\n*/\nmax: 3a + 2.5b + 2n - m + 7;\nc1: a + b = 1; // one\n1 <= 3 n + m <= 9;\n"
    "-m >= -2;\nm >= -2;\n\nint n,m;\nbin a, b;\n",
}


@pytest.mark.parametrize("writer", PLAN)
def test_each_tools_lp_file_is_the_same_model(writer, read):
    assert_keeps(
        read(PLAN[writer]),
        {"a": (0, 1), "b": (0, 1), "n": range(6), "m": range(-2, 3)},
        lambda x: 3 * x["a"] + 2.5 * x["b"] + 2 * x["n"] - x["m"] + 7,
        lambda x: x["a"] + x["b"] == 1 and 1 <= 3 * x["n"] + x["m"] <= 9,
    )


def test_names_may_have_indices_or_be_keywords_and_the_objective_names_the_unit(read):
    problem = read(
        "Minimize\n cost: 2 x[0,1] - y_(1,_'A') - 3 bin + [ 4 x[0,1] * bin ] / 2\nSubject To\n"
        " bin + y_(1,_'A') <= 1\n format: x[0,1] + bin >= 1\nBinaries\n x[0,1] y_(1,_'A')\n bin\nEnd"
    )
    x, y = "x[0,1]", "y_(1,_'A')"
    assert_keeps(
        problem,
        dict.fromkeys([x, y, "bin"], (0, 1)),
        lambda v: 2 * v[x] - v[y] - 3 * v["bin"] + 2 * v[x] * v["bin"],
        lambda v: v["bin"] + v[y] <= 1 <= v[x] + v["bin"],
        lowest=True,
    )
    assert problem.origin.unit == "cost"


@pytest.mark.parametrize("top", ["* #variable= 4 #constraint= 2\n", "A title\n", ""])
def test_an_opb_file_has_products_and_negations(top, read):
    assert_keeps(
        read(
            f"{top}min: +2 x1 -3 x2 +4 x3 ~x4 ;\n* a remark\n"
            "+1 x1 +2 x2 x3 +1 ~x3 >= 1 ;\n1 x1 1 x2 1 x4 = 2;\n"
        ),
        dict.fromkeys(["x1", "x2", "x3", "x4"], (0, 1)),
        lambda x: 2 * x["x1"] - 3 * x["x2"] + 4 * x["x3"] * (1 - x["x4"]),
        lambda x: x["x1"] + 2 * x["x2"] * x["x3"] >= x["x3"] and x["x1"] + x["x2"] + x["x4"] == 2,
        lowest=True,
    )


@pytest.mark.parametrize(
    ("text", "prefix", "options"),
    [
        ("2.5*x1*x2*x3 - 2*x2**2 + 4", "x", {}),
        ("My polynomial\nminimize f(x) = 5/2 x1 x2 x3 +\n  2 (1 - x2) + 2  # a remark\n", "x", {}),
        ("2.5*x1*x2*x3 -2*x2 +7 -3", "x", {}),
        ("2.5 x1 x2 x3\n-2 x2\n4\n", "x", {}),
        ("min: x2 (2.5 x1 x3 - 2) + (x1 + ~x1 + 1)^2;", "x", {}),
        ("# HUBO\n3 2\n1 2 3 2.5\n2 -2\noffset 4\n", "", {}),
        ("HUBO number 7\n1 2 3 2.5\n2 -2\n4\n", "", {"format": "hubo"}),
        (",i,j,k,coeff,remark\n0,1,2.0,3.0,2.5,first\n1,2,,,-2,\n2,,,,4,last\n", "", {"format": "hubo"}),
        ("i;j;k;value\n1;2;3;2,5\n2;;;-2\n;;;4\n", "", {"format": "hubo"}),
        ("coefficient,variables\n2.5,x1 x2 x3\n-2,x2\n4,\n", "x", {"format": "hubo"}),
        ("{(1, 2, 3): 2.5, (2,): np.float64(-2.0), (): 4}", "", {}),
        ("{frozenset({'x3', 'x1', 'x2'}): 2.5,\n frozenset({'x2'}): -2,\n frozenset(): 4}\n", "x", {}),
        ('{\n "()": 4,\n "(1, 2, 3)": 2.5,\n "(2,)": "-2"\n}\n', "", {}),
    ],
)
def test_each_form_of_a_polynomial_has_the_same_values(text, prefix, options, read):
    a, b, c = names = [f"{prefix}{number}" for number in (1, 2, 3)]
    problem = read(text, **options)
    assert_keeps(
        problem, dict.fromkeys(names, (0, 1)), lambda x: 2.5 * x[a] * x[b] * x[c] - 2 * x[b] + 4, lowest=True
    )


def test_a_polynomial_may_be_on_spins_and_be_maximised(read):
    problem = read("# vartype=SPIN\nmaximize a*b*c - 2*a*a*b\n")
    assert_keeps(problem, dict.fromkeys("abc", (1, -1)), lambda s: s["a"] * s["b"] * s["c"] - 2 * s["b"])
    assert problem.constraints == 2
    assert read("maximize a*b*c", goal="min").origin.lower_is_better


@pytest.mark.parametrize(
    "text", ["max anna 3\nanna end 2\nend max 1\n", "a*b c 1\nc d 2\n", "A + B,C,1\nC,D,2\n"]
)
def test_a_graph_with_such_names_stays_a_graph(text, read):
    assert "MaxCut" in notes(read(text))


def lp(objective="x + y", constraint="x + y <= 1", rest="Binary\n x y\nEnd\n"):
    return f"Maximize\n {objective}\nSubject To\n {constraint}\n{rest}"


def test_a_strict_sign_is_read_as_solvers_read_it_and_is_noted(read):
    problem = read(lp(constraint="x + y < 1"))
    assert problem.origin.model.feasible([[1, 0], [1, 1]]).tolist() == [True, False]
    assert "The < on line 4 was read as <=" in notes(problem)


WIDE = [f"x{number}" for number in range(12)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lp(rest="Binary\n x\nEnd"), "line 2: 'y' is continuous"),
        (
            lp(constraint="x - y <= 1", rest="General\n x y\nEnd"),
            "line 2: the integer 'x' has no upper bound",
        ),
        (lp(rest="Bounds\n 0.2 <= x <= 0.8\nGeneral\n x y\nEnd"), "line 2: 'x' has no whole value"),
        (lp(rest="Binary\n x y\n"), "line 6: no End follows"),
        (lp(rest="End\nBinary\n x y\n"), "line 6: this stands below End"),
        (lp(rest="SOS\n s: S1:: x:1 y:2\nBinary\n x y\nEnd"), "line 5: the section 'SOS' is not read"),
        (lp(rest="Bounds\n x + y <= 1\nEnd"), "line 6: this is not a bound"),
        (lp(objective="2,5 x + y"), "line 2: .* decimal point"),
        (lp(objective="2 x 3 y"), "line 2: no sign stands between 'x' and '3'"),
        (lp(objective="x + [ x * y ]"), "line 2: solvers differ"),
        (lp(objective="1e200 x + y"), r"line 2: a coefficient is 1e\+200"),
        (lp().replace("Maximize", "Maximze"), "line 2: no section has opened"),
        (lp(constraint="x + y >= 3"), "line 4: this constraint cannot hold"),
        (lp(constraint="2 x + 2 y = 1"), "line 4: this constraint cannot hold"),
        (lp(constraint="3 x + 5 y = 4"), "line 4: this constraint cannot hold"),
        (lp(constraint="x + y <= 0\n 2 x + 2 y >= 1"), "line 5: this constraint contradicts that of line 4"),
        (lp(constraint="x + y <="), "line 4: <= has nothing on one side"),
        (lp(constraint="x + y != 1"), "line 4: '!=' is not a relation"),
        (lp(constraint="x = 1 -> y <= 0"), "line 4: an indicator"),
        (lp(constraint="c: x + y\n d: x <= 1"), "line 4: this constraint has no <="),
        (
            lp(
                "x0",
                " + ".join(f"1.00000{name[1:]}1 {name}" for name in WIDE) + " <= 5",
                f"Bin\n{' '.join(WIDE)}\nEnd",
            ),
            "line 4: its numbers are so large .* whatever the penalty",
        ),
        ("max: x + y;\nx + y <= 1;\nsec x;\nint x, y;", "line 3: the section 'sec'"),
        ("max: x;\nR1: x + y <= 1;\nR1 >= 1;\nint x, y;", "line 3: 'R1' is continuous"),
        ("min: 1 x1;\n+1 x1 +1 x2 >= 1;\n+1 x2 >= 1", "line 3: the statement does not end in ;"),
        (
            "* #variable= 2 #constraint= 2\n+1 x1 +1 x2 >= 1;",
            "line 1: it declares 2 constraints, and 1 follow",
        ),
        ("* #variable= 2\nsoft: 6;\n[2] +1 x1 >= 1;", "line 2: soft constraints"),
        ("x*y - 2xy", "line 1: 'xy' could be one variable or a product"),
        ("x*y +\n2*sin(x)", r"line 2: 'sin\(' starts a function"),
        ("x*y + x/y", "line 1: this divides by a variable"),
        ("x*y +\n1e12*x*z", "line 1: the parities' weights: .* is over 1e"),
        (lp(constraint="1e99 x + 1e-99 y <= 1"), "line 4: in whole numbers, its coefficients"),
        ("H = s0*s1*s2 - s1", "line 1: a name such as 's0' suggests spins"),
        ("# HUBO\n# a three-body Ising model\n1 2 3 -1\n", "line 2: the word Ising suggests spins"),
        ("* #variable= 2\n+1 x1 +1 x2 > 1;", "line 2: OPB has no >"),
        ("# HUBO\n2*x*y -3", r"line 2: '2\*x\*y' could belong to a formula or to a list"),
        ("x*(y + 1", r"line 1: this \( is never closed"),
        ("x*y^0.5", "line 1: '0.5' cannot be a power"),
        ("# HUBO\n1 2 3 4\n2.5 1 2\n", "line 3: '2.5' cannot be a variable"),
        ("# HUBO\n1 2 3 n/a\n2 3 1\n", "line 2: 'n/a' is not a number"),
        ("# HUBO\na b c n/a\nb c 1\na c 1\n", "line 2: 'n/a' is not a number"),
        ("# HUBO\ni,j,k,value\n1,2,3,\n1,2,,4\n", "line 3: a number is missing"),
        ("# HUBO\ni,j,k\n1,2,3\n1,2,4\n", "line 2: no column is called coefficient"),
        ("{(0, 1): 2,\n (1, 2): ", "line 2: cannot read this entry"),
        ("NAME a\nROWS\n N obj\nCOLUMNS\n", "line 2: the file is MPS"),
    ],
    ids=lambda value: value[-30:],
)
def test_what_cannot_be_encoded_is_refused_by_its_line(text, message, read):
    with pytest.raises(InputError, match=message):
        read(text)

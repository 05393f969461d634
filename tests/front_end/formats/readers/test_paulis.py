import cirq
import pytest
from qiskit.quantum_info import SparsePauliOp

from mdqi_cirq import InputError
from support_units import notes

TERMS = {"ZZI": -1.5, "IZZ": 1, "XXX": 0.25, "III": 2}
QISKIT = SparsePauliOp([label[::-1] for label in TERMS], list(TERMS.values()))
FORMS = {
    "coefficients first": "-1.5 ZZI\nIZZ\n0.25 XXX\n2 III\n",
    "strings first": "A small model\n\nZZI -1.5\nIZZ +1\nXXX\t0.25\nIII 2\n",
    "signed strings": "1.5,-ZZI\n-1 -IZZ\nXXX*0.25 + III*-1 - 3 * -III\n",
    "one line": "H = -1.5*ZZI + IZZ + 0.25 * XXX + 2",
    "lower case and spaces": "- 1.5 z z i\n+ 1 i z z\n+ 2.5e-1 x x x  # the odd one\n+ 2 I\n",
    "decimal commas": "-1,5;ZZI\n1;IZZ\n0,25;XXX\n2;III\n",
    "table": "Term,Coefficient\nZZI,-1.5\nIZZ,1\nXXX,0.25\nIII,2\n",
    "table with more columns": ',weight,pauli,note\n0,"-1,5",ZZI,ok\n1,1,IZZ,ok\n2,"0,25",XXX,\n3,2,III,\n',
    "pandas": "0,1\nZZI,-1.5\nIZZ,1\nXXX,0.25\nIII,2\n",
    "pandas with labels": ",label,coeff\n0,ZZI,(-1.5+0j)\n1,IZZ,(1+0j)\n2,XXX,(0.25+0j)\n3,III,(2+0j)\n",
    "openfermion": "QubitOperator:\n(-1.5+0j) [Z0 Z1] +\n1.0 [Z1 Z2] +\n(0.25-0j) [X0 X1 X2] +\n2 []",
    "numbered": "-1.5 Z0 Z1 + Z_1 Z_2 + 0.5 X0X1X2 - 0.25 X(0) @ X(1) @ X(2) + 2",
    "cirq": str(sum(w * cirq.DensePauliString(t).on(*cirq.LineQubit.range(3)) for t, w in TERMS.items())),
    "qiskit": repr(QISKIT),
    "qiskit's list": str(QISKIT.to_list()),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_hamiltonian(form, read):
    problem = read(FORMS[form], beta=0.5)
    found = dict(zip(problem.terms, problem.weights.tolist(), strict=True)) | {"III": problem.constant}
    assert (found, problem.beta, problem.origin.names) == (TERMS, 0.5, ("0", "1", "2"))
    with pytest.raises(InputError, match="read as a Pauli sum, which does not say what state"):
        read(FORMS[form])


@pytest.mark.parametrize(
    "qubits", [cirq.GridQubit.rect(1, 3, left=9), cirq.NamedQubit.range(8, 11, prefix="a")]
)
def test_cirqs_qubits_keep_their_names_and_order(qubits, read):
    text = str(sum(weight * cirq.DensePauliString(term).on(*qubits) for term, weight in TERMS.items()))
    problem = read(text, beta=1)
    assert (
        dict(zip(problem.terms, problem.weights.tolist(), strict=True)) | {"III": problem.constant} == TERMS
    )
    assert problem.origin.names == tuple(map(str, qubits))
    with pytest.raises(InputError, match="read as a Pauli sum"):
        read(text)


def test_qiskits_strings_are_turned_so_that_each_qubit_keeps_its_number(read):
    operator = SparsePauliOp.from_sparse_list([("Z", [0], 1), ("XY", [1, 2], -2)], 3)
    listed = "".join(f"{value.real} {label}\n" for label, value in operator.to_list())
    for problem in (
        read(repr(operator), polynomial="1,-1"),
        read(listed, format="qiskit", polynomial=[1, -1]),
    ):
        assert (problem.terms, problem.weights.tolist()) == (("ZII", "IXY"), [1, -2])
    assert "first letter was taken for qubit 0" in notes(read(listed, beta=1))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 ZZ\n1 XXX\n", "line 2: it has 3 letters"),
        ("1 ZZ\n(1+2j) XX\n", "line 2: the coefficient is not real"),
        ("1 ZZ\n2j XX\n", "line 2: cannot read"),
        ("1 ZA\n", "line 1: cannot read 'ZA'"),
        ("1 ı0\n", "line 1: cannot read"),
        ("2*(ZZ + XX)\n", "line 1: a sum stands in brackets"),
        ("1 [Z0] +\n", "line 1: no term follows its last sign"),
        ("0,1,ZZ\n1,2,XX\n", "line 1: .* has no clear coefficient"),
        ("1 Z0 Z0\n", "line 1: a qubit comes twice"),
        ("1 Z0\n1 XX\n", "line 2: XX has no qubit's number"),
        ("1 ZZ 2 XX\n", "line 1: a term has two numbers"),
        ("ZZ,(1.5)\nXX,1\n", "line 1: .* has no clear coefficient"),
        ("ZZ,1.5-\nXX,1\n", "line 1: .* has no clear coefficient"),
        ("term,weight\nZZ,\nXX,1\n", "line 2: .* has no clear coefficient"),
        ("term,weight\n,-\nXX,1\n", "line 2: .* has no clear coefficient"),
        ("Spin,1.5\nXX,1\n", "line 1: cannot read"),
        ("SparsePauliOp(['ZZ', ..., 'XX'], coeffs=[1, ..., 2])", "Qiskit left some out"),
    ],
)
def test_a_bad_sum_is_refused_by_its_line(text, message, read):
    with pytest.raises(InputError, match=message):
        read(text, beta=1)


@pytest.mark.parametrize("option", [{"beta": 1}, {"polynomial": [1, -1]}])
def test_a_graph_that_was_taken_for_a_sum_names_the_option_to_blame(option, read):
    edges = "source,target,weight\nv0,v1,1\nv1,v2,2\n"
    with pytest.raises(InputError, match=f"If the file is no Pauli sum, leave out `{next(iter(option))}"):
        read(edges, **option)
    with pytest.raises(InputError, match=r"0.5 X0 Z1\.$"):
        read(edges, format="pauli", **option)

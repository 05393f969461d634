import functools

import networkx as nx
import pytest

import mdqi_cirq
from mdqi_cirq.formats.program_file import from_document
from mdqi_cirq.problems import generate

TERNARY = mdqi_cirq.Problem(
    [[1, 0], [0, 1], [1, 1], [1, 2]], [[0], [1], [2], [1]], [1, 3, 1, 3], p=3, degree=1
)
CASES = {
    "binary": ("example:ring6", {}),
    "binary-textbook": ("example:hamming8", {"textbook": True}),
    "prime": ("example:opi5", {}),
    "prime-textbook": (TERNARY, {"textbook": True}),
    "failing": (nx.cycle_graph(4), {"degree": 2, "allow_failures": True}),
    "hamiltonian": ("example:five_qubit_code", {}),
    "hamiltonian-textbook": (
        mdqi_cirq.Hamiltonian(["XX", "ZZ", "YY"], [1, 2, -1], polynomial=[1, -0.5]),
        {"textbook": True},
    ),
}


@functools.cache
def _logical(case):
    source, options = CASES[case]
    return mdqi_cirq.compile(source, "all-to-all", effort=0, stop_after="fourier", **options)


@pytest.fixture
def logical():
    """Gives the result of a named case, compiled as far as `estimate` goes."""
    return _logical


@pytest.fixture(params=CASES)
def result(request):
    return _logical(request.param)


@pytest.fixture(scope="session")
def opi():
    """Large enough for Berlekamp–Massey, with loops, ANDs and inverses many levels deep."""
    return mdqi_cirq.estimate(
        from_document(generate.opi(p=23, variables=11, weights=[1, 3]), "opi"), effort=0, minimise="gates"
    )

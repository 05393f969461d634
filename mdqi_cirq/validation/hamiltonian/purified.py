"""Compares the whole state of a device circuit, environment included, with the definition's.

With P(H) = 1 the circuit would leave each qubit of the environment in a Bell pair with the system. The
report says which strings of the system it is paired with. Any pairing gives a purification of the right
density matrix, so a wrong one can only lower the fidelity.
"""

import functools
import math
import re

import numpy as np

from ...problems.hamiltonian import Hamiltonian
from ...report_schema import HamiltonianSection
from ..checker import Undecided
from ..faults import TOLERANCE
from ..outcome import Outcome
from ..reading import Body, CircuitFault
from . import core
from .peeling import Peeled, peel
from .polynomial import stated_polynomial
from .strings import LETTERS, Strings, X, Z, as_masks, reduce_by, times
from .target import Target, anticommuting, stabiliser_state, target_state
from .tensors import Budget, Chain, Operator


def simulate(body: Body, problem: Hamiltonian, section: HamiltonianSection) -> Outcome:
    width, polynomial = len(body.qubits), stated_polynomial(problem, section.get("gibbs"))
    pairs, peeled = _pairs(body, problem, section), peel(body)
    state = core.run(peeled.core, width)

    def on_chain(strings: Strings) -> tuple[np.ndarray, np.ndarray]:
        pulled = peeled.pulled_back(strings)
        return pulled.letters[state.qubits].T, pulled.signs

    flags, flag_probability = Strings.single(Z, range(body.solution_bits, width), width), 1.0
    for string, sign in zip(*on_chain(flags), strict=True):
        state.apply(Operator.of(np.array([0 * string, string]), [0.5, sign / 2], state.budget))
        if (flag_probability := flag_probability * state.normalise() ** 2) < 1e-9:
            raise CircuitFault("the flags never all read 0")
    start = stabiliser_state(state, *on_chain(Strings.joined([pairs, flags])), np.random.default_rng(0))
    terms, signs = on_chain(Strings.of(problem.terms, range(problem.qubits), width))
    target = target_state(start, terms, signs * problem.weights, problem.beta or 0, polynomial)
    fidelity, energies = fidelity_with(target, state), signs * problem.weights * term_means(state, terms)
    measure = functools.partial(_measure, state, peeled, problem)
    is_fitted = problem.beta is not None and polynomial is not None
    return Outcome(
        flag_probability=flag_probability,
        fidelity=fidelity,
        distance=math.sqrt(1 - fidelity),
        distance_is_bound=True,
        expectation=problem.constant + float(energies.sum()),
        draw=functools.partial(measure, "Z" * problem.qubits),
        gibbs_distance=math.sqrt(1 - fidelity) if polynomial is None else None,
        steps_per_shot=100 * width,
        block_energies=tuple(problem.by_block(energies).tolist()),
        not_checked=("the polynomial's distance from the Gibbs state",) if is_fitted else (),
        measure=measure,
    )


def fidelity_with(target: Target, state: Chain) -> float:
    fidelity = min(1.0, abs(target.state.overlap(state)) ** 2)
    if not target.is_precise and fidelity < 1 - TOLERANCE:
        raise Undecided("the temperature is too low for its frustrated terms to be followed in floats")
    return fidelity


def term_means(state: Chain, terms: np.ndarray) -> np.ndarray:
    """They are taken along the chain, so that its centre moves little."""
    means = np.zeros(len(terms))
    for term in np.argsort((terms > 0).argmax(axis=1), kind="stable"):
        means[term] = state.mean(terms[term])
    return means


def _pairs(body: Body, problem: Hamiltonian, section: HamiltonianSection) -> Strings:
    """The strings that fix the Bell pairs: each Z and then each X of the environment, with its partner."""
    if (pairing := section.get("pairing")) is None:
        raise Undecided("the report does not say how the environment is paired with the system")
    qubits, width = problem.qubits, len(body.qubits)
    if body.solution_bits != 2 * qubits or body.environment != qubits:
        raise CircuitFault(f"the terms have {qubits} letters, and 'z' or 'environment' has not as many bits")
    if len(pairing) == 2 * qubits and all(re.fullmatch(f"-?[IXYZ]{{{qubits}}}", text) for text in pairing):
        strings, own = Strings.of(pairing, range(qubits), width), np.arange(qubits)
        strings.letters[qubits + own, own], strings.letters[qubits + own, qubits + own] = Z, X
        if not anticommuting(strings.letters.T).nnz:
            return strings
    raise CircuitFault("the report's pairing of the environment with the system is not one")


def _measure(
    state: Chain, peeled: Peeled, problem: Hamiltonian, setting: str, shots: int, rng: np.random.Generator
) -> np.ndarray:
    """Shots of the system, with each qubit measured in the basis of its letter in `setting`.

    In a function of H, only products of terms have a mean. So the parities of the bits that are such products
    are drawn from the state, each through a qubit of its own, and the bits are uniform but for those.
    """
    qubits, width = problem.qubits, len(state.qubits)
    bases = np.array(list(map(LETTERS.index, setting)), np.uint8)
    parities = _products_of_terms(problem, bases)
    strings = Strings(np.zeros((width, len(parities)), np.uint8), np.zeros(len(parities), bool))
    for column, mask in enumerate(parities):
        strings.letters[:qubits, column] = [mask >> qubit & 1 for qubit in range(qubits)] * bases
    strings, state = peeled.pulled_back(strings), state.copy()
    state.budget = Budget()
    letters = np.vstack([strings.letters, np.zeros((len(parities),) * 2, np.uint8)])
    for column, sign in enumerate(strings.signs):
        place = int(np.flatnonzero(letters[state.qubits, column]).max(initial=0)) + 1
        state.insert(place, width + column, np.array([1.0, 0.0]))
        string, flip = letters[state.qubits, column], X * (np.arange(len(state.qubits)) == place)
        sums = np.array([0 * string, string, flip, times(string, flip)[0]], np.uint8)
        state.apply(Operator.of(sums, [0.5, sign / 2, 0.5, -sign / 2], state.budget))
    drawn = state.draw(shots, rng)[np.argsort(state.qubits)[width:]]
    return _with_parities(parities, drawn, rng.integers(2, size=(qubits, shots), dtype=np.uint8)).T


def _products_of_terms(problem: Hamiltonian, bases: np.ndarray) -> list[int]:
    """Masks of qubits, which generate the products of terms that have only the letters `bases`."""
    letters = Strings.of(problem.terms, range(len(bases)), len(bases)).letters
    others = (letters != 0) & (letters != bases[:, None])
    own = np.where(bases[:, None] == Z, letters >> 1, letters & 1) > 0
    # On a qubit measured in Y, a Z is the other letter and an X is both.
    masks, leading = as_masks(np.vstack([own, others])), dict[int, int]()
    found = []
    for mask in sorted(masks, key=lambda mask: mask >> len(bases) > 0):
        if 0 < (left := reduce_by(leading, mask)) < 1 << len(bases):
            found.append(left if mask >> len(bases) else mask)
    return found


def _with_parities(masks: list[int], parities: np.ndarray, bits: np.ndarray) -> np.ndarray:
    """Changes one row of `bits` for each of the independent masks, so that each has its parity."""
    count, leading = len(masks), dict[int, int]()
    for index, mask in enumerate(masks):
        reduce_by(leading, mask << count | 1 << index)
    table = np.vstack([parities, bits])
    for top in sorted(leading):
        rows = [row for row in range(top - 1) if leading[top] >> row & 1]
        table[top - 1] = np.bitwise_xor.reduce(table[rows], axis=0)
    return table[count:]

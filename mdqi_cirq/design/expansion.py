"""A Hamiltonian's reference state as a matrix product state, which needs no decoder."""

from functools import cached_property

import numpy as np

from ..compiler.codes.code import Code
from ..compiler.decoders.linear import LinearDecoder
from ..compiler.frozen import frozen_array
from ..compiler.paulis.strings import as_rows
from ..compiler.program import Amplitudes, Block, Program
from ..problems.hamiltonian import Hamiltonian
from ..theory.hamiltonian.chain import Link, chain_of
from ..theory.hamiltonian.components import OutOfReach
from ..theory.hamiltonian.gibbs import Polynomial
from ..theory.hamiltonian.joining import as_series, join_exponential, join_polynomials
from ..theory.hamiltonian.matrix_product import ExpandedState, expand
from .candidates import Candidates


class Expansions:
    """Each method gives the state, or else a phrase that says why it is out of reach."""

    def __init__(self, problem: Hamiltonian, candidates: Candidates) -> None:
        self._problem, self._candidates = problem, candidates

    def exponential(self) -> ExpandedState | str:
        if isinstance(self._chain, str):
            return self._chain
        try:
            return expand(
                join_exponential(self._chain, self._problem.beta or 0), np.ones(1), self._problem.constraints
            )
        except OutOfReach as cause:
            return str(cause)

    def polynomial(self, polynomial: Polynomial) -> ExpandedState | str:
        degree, series, problem = polynomial.degree, polynomial.series, self._problem
        # A constant is the same function of any one term as of all.
        chain = self._chain if degree else chain_of(problem.rows[:1], problem.weights[:1])
        if isinstance(chain, str):
            return chain
        try:
            joints, jacobi = join_polynomials(chain, degree)
            if series is None:
                series = as_series(jacobi, polynomial.constant, polynomial.powers)
            return expand(joints, np.pad(series, (0, len(jacobi)))[: len(jacobi)], problem.constraints)
        except OutOfReach as cause:
            return str(cause)

    @cached_property
    def _chain(self) -> list[Link] | str:
        candidates, code = self._candidates, self._candidates.code
        is_linear = any(decoder.name == LinearDecoder.name for decoder in candidates.named)
        if not is_linear and not (code.rank == code.length and candidates.exact_decoders(code.length)):
            return f"the {candidates.named[0].name} decoder was asked for"
        try:
            return chain_of(self._problem.rows, self._problem.weights)
        except OutOfReach as cause:
            return str(cause)


def expanded_program(state: ExpandedState, qubits: int) -> Program:
    """Its rows are the generators. They are independent, so every error is decoded, by additions alone."""
    rows, negated = as_rows(state.generators, qubits)
    return Program(
        Code(frozen_array(rows, np.uint8)),
        frozen_array(np.tile([True, False], (len(rows), 1)), bool),
        (Block(1.0, tuple(range(len(rows)))),),
        len(rows),
        Amplitudes(np.zeros((1, 1), np.int32), np.ones(1)),
        (LinearDecoder(),),
        frozen_array(negated, bool),
        reference=state.reference,
    )

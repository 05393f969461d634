"""A Hamiltonian's program on Dicke states and a decoder, and what keeps that from a degree."""

import numpy as np

from ..compiler.constructions.in_place import InPlace
from ..compiler.decoders.registry import furthest_reach
from ..compiler.frozen import frozen_array
from ..compiler.ir.counts import cz_count
from ..compiler.options import Options
from ..compiler.program import Amplitudes, Program
from ..problems.hamiltonian import Hamiltonian
from ..theory.amplitudes import mix_lanczos
from ..theory.hamiltonian.gibbs import Polynomial
from ..theory.hamiltonian.reference import reference_amplitudes
from ..theory.layers import list_layers, objective_matrix
from .candidates import Candidates


def obstacle(problem: Hamiltonian, candidates: Candidates, degree: int, *, insist: bool = False) -> str:
    """Empty if nothing does. With `insist`, a table that only a circuit would need stops no prediction."""
    if not problem.commutes:
        return "a decoder needs terms that all commute"
    code, distance, errors = candidates.code, candidates.code.distance, min(degree, candidates.code.length)
    if distance.exact and not distance.exceeds(2 * errors):
        return f"{distance.value} of the terms multiply to ±I, so the code's distance is {distance.value}"
    if not candidates.exact_decoders(errors) and not (insist and candidates.unbuilt_lookup(errors)):
        decoder, reach = furthest_reach(candidates.named, code)
        return f"the {decoder.name} decoder stops short, as {reach.limit}"
    if not candidates.fits(errors):
        return f"{len(candidates.sizes)} distinct weights need too many amplitudes"
    return ""


def decoded_program(candidates: Candidates, polynomial: Polynomial) -> Program:
    """Its degree is at most the number of terms."""
    constraints, series = candidates.constraints, polynomial.series
    errors = min(polynomial.degree, candidates.code.length)
    layers = list_layers(candidates.sizes, errors)
    if series is None:
        values = reference_amplitudes(layers, constraints.blocks, polynomial.constant, polynomial.powers)
    else:
        values = mix_lanczos(objective_matrix(layers, constraints.blocks), series)
    return Program(
        candidates.code,
        constraints.accepts,
        constraints.groups,
        errors,
        Amplitudes(frozen_array(layers, np.int32), frozen_array(values, float)),
        candidates.exact_decoders(errors) or candidates.unbuilt_lookup(errors),
        frozen_array(candidates.problem.weights < 0, bool),
    )


def decoded_size(program: Program) -> int:
    """The two-qubit gates before the Clifford stages, with the first decoder and little search."""
    construction = InPlace(program, Options(effort=0))
    return (
        sum(map(cz_count, construction.dicke()))
        + construction.decoding(program.decoders[0], 0).two_qubit_gates
    )

"""The objective that a program's state gives on average, with no circuit and no list of assignments."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from ..compiler.arithmetic.gf2 import linear_hashes
from ..compiler.program import Program
from . import amplitudes
from .layers import layer_index, objective_matrix

_MOST_LOOKUPS = 100_000_000  # errors of the top weight, times constraints
_MOST_ERRORS = 2_000_000


@dataclass(frozen=True)
class Prediction:
    """Expected values of F. Unless `exact`, they leave out the effect of codewords of weight 2l + 1.

    `formula` is the paper's eigenvalue, which always leaves it out. `univariate` is plain DQI, blind to
    the weights, and `weight_aware_univariate` is the best polynomial of the same degree in F alone.
    """

    expectation: float
    exact: bool
    formula: float
    random: float
    univariate: float
    weight_aware_univariate: float


def predict_program(program: Program) -> Prediction:
    layers, sizes = program.amplitudes.layers, [block.size for block in program.blocks]
    matrix = objective_matrix(layers, sizes, [block.weight for block in program.blocks])
    rivals = amplitudes.univariate(layers, sizes), amplitudes.weight_aware(matrix, program.degree)
    states = np.column_stack([program.amplitudes.values, *rivals])
    formulas = (states * (matrix @ states)).sum(axis=0)
    corrections = _short_codeword_terms(program, states)
    expectation, blind, aware = (formulas if corrections is None else formulas + corrections).tolist()
    # A constraint with no variable is the same for every assignment. Every other averages to 0.
    random = float(_signed_weights(program)[~program.code.rows.any(axis=1)].sum())
    return Prediction(expectation, corrections is not None, float(formulas[0]), random, blind, aware)


def _signed_weights(program: Program) -> np.ndarray:
    signed = np.array([1.0 - 2 * accepted[0] for accepted in program.targets])
    for block in program.blocks:
        signed[list(block.positions)] *= block.weight
    return signed


def _short_codeword_terms(program: Program, states: np.ndarray) -> np.ndarray | None:
    """What the formula misses, for each column of `states`. None if that is too costly to find.

    Constraint i links errors y and y' whose syndromes differ by row i. The formula counts only
    y' = y + e_i. Otherwise y + y' + e_i is a codeword of weight 2l + 1, so both have weight l.
    """
    code, degree = program.code, program.degree
    if code.distance.exceeds(2 * degree + 1):
        return np.zeros(states.shape[1])
    count = math.comb(code.length, degree)
    if count > _MOST_ERRORS or count * code.length > _MOST_LOOKUPS:
        return None
    positions = itertools.chain.from_iterable(itertools.combinations(range(code.length), degree))
    supports = np.fromiter(positions, np.int32, count * degree).reshape(count, degree)
    row_hashes, signed = linear_hashes(code.rows), _signed_weights(program)
    syndromes = np.bitwise_xor.reduce(row_hashes[supports], axis=1)
    order = np.argsort(syndromes)
    supports, syndromes = supports[order], syndromes[order]
    values = np.sign(signed)[supports].prod(axis=1)[:, None] * _error_amplitudes(program, supports, states)
    total = np.zeros(states.shape[1])
    for weight, shift in zip(signed, row_hashes, strict=True):
        partners = np.searchsorted(syndromes, syndromes ^ shift) % count
        linked = syndromes[partners] == syndromes ^ shift
        total += weight * (values[linked] * values[partners[linked]]).sum(axis=0)
    return total


def _error_amplitudes(program: Program, supports: np.ndarray, states: np.ndarray) -> np.ndarray:
    """For each error, its share of its layer's amplitude in each state."""
    layers, block_of = program.amplitudes.layers, np.zeros(program.code.length, int)
    for index, block in enumerate(program.blocks):
        block_of[list(block.positions)] = index
    # Errors of one layer have the same sum of these random numbers, and sums sort far faster than rows.
    marks = np.random.default_rng(0).integers(2**64, size=len(program.blocks), dtype=np.uint64)[block_of]
    _, firsts, kind_of = np.unique(marks[supports].sum(axis=1), return_index=True, return_inverse=True)
    kinds = block_of[supports[firsts]]
    index_of = layer_index(layers)
    rows = [
        index_of[np.bincount(kind, minlength=layers.shape[1]).astype(layers.dtype).tobytes()]
        for kind in kinds
    ]
    shares = np.exp(-amplitudes.log_layer_sizes(layers, [block.size for block in program.blocks]) / 2)
    return (states * shares[:, None])[rows][kind_of.ravel()]

"""The objective that a program's state gives on average, with no circuit and no list of assignments."""

import itertools
from dataclasses import dataclass

import numpy as np

from ..compiler import words
from ..compiler.program import Program
from ..compiler.symbols.values import spectrum
from . import amplitudes
from .layers import find_keys, layer_keys, objective_matrix

_MOST_LOOKUPS = 100_000_000  # errors of the top weight, times single errors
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
    shares = [block.accepted / program.code.p for block in program.blocks]
    matrix = objective_matrix(layers, sizes, [block.weight for block in program.blocks], shares)
    blind = amplitudes.univariate(layers, sizes, objective_matrix(layers, sizes, [1.0] * len(sizes), shares))
    aware_formula, aware = amplitudes.weight_aware(matrix, program.degree)
    states = [program.amplitudes.values, blind]
    formulas = np.array([*(state @ (matrix @ state) for state in states), aware_formula])
    if program.code.distance.exceeds(2 * program.degree + 1):
        corrections: np.ndarray | None = np.zeros(3)
    else:
        corrections = (
            None if aware is None else _short_codeword_terms(program, np.column_stack([*states, aware]))
        )
    expectation, *rivals = (formulas if corrections is None else formulas + corrections).tolist()
    # A constraint with no variable has the value 0 for every assignment.
    held = np.where(program.code.rows.any(axis=1), program.accepts.mean(axis=1), program.accepts[:, 0])
    random = float(_weights(program) @ (2 * held - 1))
    return Prediction(expectation, corrections is not None, float(formulas[0]), random, *rivals)


def _block_of(program: Program) -> np.ndarray:
    block_of = np.zeros(program.code.length, int)
    for index, block in enumerate(program.blocks):
        block_of[list(block.positions)] = index
    return block_of


def _weights(program: Program) -> np.ndarray:
    return np.array([block.weight for block in program.blocks])[_block_of(program)]


def _short_codeword_terms(program: Program, states: np.ndarray) -> np.ndarray | None:
    """What the formula misses, for each column of `states`. None if that is too costly to find.

    Constraint i links errors y and y' whose syndromes differ by a times row i. The formula counts only
    y' = y + a e_i. Otherwise y + a e_i - y' is a codeword of weight 2l + 1, so both have weight l,
    and y_i is 0.
    """
    code, p = program.code, program.code.p
    count = words.count_of_weight(code.length, program.degree, p)
    if count > _MOST_ERRORS or max(count, p) * code.length * (p - 1) > _MOST_LOOKUPS:
        return None
    supports, values = words.errors_of_weight(code.length, program.degree, p)
    syndromes = words.Syndromes.of(words.hashed_rows(code.rows, p), p, supports, values)
    order = np.argsort(keys := syndromes.keys())
    supports, keys, spectra = supports[order], keys[order], spectrum(program.accepts)
    terms = spectra[supports, values[order]].prod(axis=1)[:, None] * _error_amplitudes(
        program, supports, states
    )
    shares = program.accepts.mean(axis=1)
    total, spreads = np.zeros(states.shape[1]), 2 * np.sqrt(shares * (1 - shares)) * _weights(program)
    for position, factor in itertools.product(range(code.length), range(1, p)):
        shifted = syndromes.keys(position, factor)[order]
        partners = np.searchsorted(keys, shifted) % count
        linked = np.flatnonzero(keys[partners] == shifted)
        linked = linked[(supports[linked] != position).all(axis=1)]
        overlap = (terms[linked] * terms[partners[linked]].conj()).sum(axis=0)
        total += spreads[position] * (spectra[position, factor] * overlap).real
    return total


def _error_amplitudes(program: Program, supports: np.ndarray, states: np.ndarray) -> np.ndarray:
    """For each set of positions, its share of its layer's amplitude in each state."""
    layers = program.amplitudes.layers
    marks, keys = layer_keys(layers)
    shares = np.exp(-amplitudes.log_layer_sizes(layers, [block.size for block in program.blocks]) / 2)
    return (states * shares[:, None])[find_keys(keys, marks[_block_of(program)[supports]].sum(axis=1))]

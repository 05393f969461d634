"""Simulates all of a logical stage that makes the syndromes at degree 1 over F_2, which has few terms."""

import math

import numpy as np

from ..compiler.ir.circuit import Circuit, Op
from .checker import Undecided
from .polynomials import LayeredPolynomial, TiltedPolynomial
from .reading import CircuitFault

_DISTANCE = 1e-5
_NEGLIGIBLE = 1e-13  # an amplitude that rounding leaves
_GROWTH = 8  # times the target's terms: no rotation of a right circuit leaves as many


def check_one_error(
    stage: Circuit,
    solution: list[int],
    forms: np.ndarray,
    signs: np.ndarray,
    polynomial: LayeredPolynomial | TiltedPolynomial,
) -> None:
    """Row i of `forms` is what an error at i leaves on `solution`, and `signs` has its sign."""
    supports = [np.arange(0), *np.arange(len(forms))[:, None]]
    with np.errstate(divide="ignore"):
        wanted = np.exp([polynomial.log_coefficient(support) for support in supports]).real * np.append(
            1, signs
        )
    bits, amplitudes = _simulate(stage, max(stage.width, max(solution) + 1), _GROWTH * len(wanted))
    found = dict(zip(map(bytes, np.packbits(bits.T, axis=1)), amplitudes.tolist(), strict=True))
    targets = np.zeros((len(wanted), len(bits)), bool)
    targets[1:, solution] = forms
    got = np.array([found.pop(bytes(key), 0.0) for key in np.packbits(targets, axis=1)])
    distance = math.hypot(*(got - math.copysign(1, got @ wanted) * wanted), *found.values())
    if not distance <= _DISTANCE:
        raise CircuitFault(f"the state is {distance:.1e} from the definition's")


def _simulate(stage: Circuit, width: int, most: int) -> tuple[np.ndarray, np.ndarray]:
    """A column of bits for each term, and its real amplitude.

    `gadgets.simulate` gives the same terms, but it is made for a few wires, and is ten times slower on 600.
    """
    bits, amplitudes = np.zeros((width, 1), bool), np.ones(1)
    for op, (*controls, target), angle in stage.gates():
        acting = bits[controls].all(axis=0)
        if op in (Op.Z, Op.CZ):
            amplitudes[acting & bits[target]] *= -1
        elif op == Op.RY:
            bits, amplitudes = _rotated(bits, amplitudes, target, angle)
        elif op in (Op.X, Op.CX, Op.CCX, Op.AND, Op.UNAND):
            before = bits[target].any()
            bits[target] ^= acting
            if (op == Op.AND and before) or (op == Op.UNAND and bits[target].any()):
                raise CircuitFault("an AND or its uncomputation breaks its promise")
        else:
            raise Undecided(f"it has the gate {op.name}")
        if len(amplitudes) > most:
            raise CircuitFault(f"the state has over {most:,} terms")
    return bits, amplitudes


def _rotated(
    bits: np.ndarray, amplitudes: np.ndarray, wire: int, angle: float
) -> tuple[np.ndarray, np.ndarray]:
    values = bits[wire].astype(int)
    bits[wire] = False
    keys = np.ascontiguousarray(np.packbits(bits, axis=0).T)
    _, firsts, groups = np.unique(
        keys.view(f"V{keys.shape[1]}")[:, 0], return_index=True, return_inverse=True
    )
    pairs = np.zeros((2, len(firsts)))
    pairs[values, groups] = amplitudes
    cosine, sine = math.cos(angle / 2), math.sin(angle / 2)
    pairs = np.array([[cosine, -sine], [sine, cosine]]) @ pairs
    values, groups = np.nonzero(abs(pairs) > _NEGLIGIBLE)
    bits = bits[:, firsts[groups]]
    bits[wire] = values
    return bits, pairs[values, groups]

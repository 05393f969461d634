"""Runs a reversible circuit on many basis states at once."""

import numpy as np

from .circuit import Circuit, Op


def run_classical(circuit: Circuit, inputs: np.ndarray) -> np.ndarray:
    """The outputs for `inputs`, a table of bits with a row for each wire and a column for each state.

    Wires past the table's last row start in 0. Raises ValueError for a gate that is not a
    permutation, and for an AND or UNAND whose promise does not hold.
    """
    bits = np.zeros((max(circuit.width, len(inputs)), -(-inputs.shape[1] // 8)), np.uint8)
    bits[: len(inputs)] = np.packbits(inputs, axis=1)
    ones = np.packbits(np.ones(inputs.shape[1], np.uint8))
    for op, (*controls, target), _ in circuit.gates():
        if op not in (Op.X, Op.CX, Op.CCX, Op.AND, Op.UNAND):
            raise ValueError(f"{op.name} is not a classical gate")
        if op == Op.AND and bits[target].any():
            raise ValueError(f"an AND targets wire {target}, which is not 0")
        bits[target] ^= bits[controls[0]] & bits[controls[-1]] if controls else ones
        if op == Op.UNAND and bits[target].any():
            raise ValueError(f"an UNAND leaves wire {target} set")
    return np.unpackbits(bits, axis=1, count=inputs.shape[1])

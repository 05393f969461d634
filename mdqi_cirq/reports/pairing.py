"""How a Hamiltonian's circuit pairs the environment with the system."""

import math

from ..compiler.constructions.decoding import Ending
from ..compiler.ir.circuit import Op


def pairing(ending: Ending) -> list[str]:
    """U Z_q U† for each qubit q of the system, and then U X_q U†. U is the stage `encode`, or else I."""
    import cirq

    tableau = cirq.CliffordTableau(len(ending.system))
    places = {wire: place for place, wire in enumerate(ending.system)}
    whole = {Op.X: tableau.apply_x, Op.Z: tableau.apply_z, Op.H: tableau.apply_h}
    for op, wires, angle in (gate for one in ending.stages if one.name == "encode" for gate in one.gates()):
        if op == Op.CZ:
            tableau.apply_cz(places[wires[0]], places[wires[1]])
        elif op == Op.RZ:
            tableau.apply_z(places[wires[0]], round(2 * angle / math.pi) / 2)
        else:
            whole[op](places[wires[0]])
    return [
        ("-" if string.coefficient == -1 else "") + "".join("IXYZ"[letter] for letter in string.pauli_mask)
        for string in tableau.stabilizers() + tableau.destabilizers()
    ]

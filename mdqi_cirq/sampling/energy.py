"""A Hamiltonian's energy from shots, with one measurement setting for each group of terms.

A *setting* has a letter for each qubit, which names the basis that it is measured in. It measures every term
that has those letters or I. Such terms commute, and the setting takes only one-qubit gates.
"""

from collections.abc import Callable

import cirq
import numpy as np
from scipy.special import stdtrit

from ..compiler.algebra import gf2
from ..compiler.native.schedule import SOLUTION_KEY
from ..formats.shots_file import Bits
from ..problems.hamiltonian import Hamiltonian
from ..report_schema import EnergySection
from ..theory.figures import SAMPLED, Figure, unknown

MOST_SETTINGS = 100

_CHUNK = 2**22  # terms times shots that are scored at once
_TO_Z = {
    "X": cirq.PhasedXZGate(x_exponent=0.5, z_exponent=0, axis_phase_exponent=-0.5),
    "Y": cirq.PhasedXZGate(x_exponent=0.5, z_exponent=0, axis_phase_exponent=0),
}

# Gives as many shots as the first setting has, in another.
InSetting = Callable[[str], Bits]


def energy_section(problem: Hamiltonian, first: Bits, others: InSetting | None) -> EnergySection:
    """`first` has the shots of the circuit as it stands, which measures every qubit in Z."""
    groups = settings_of(problem)
    if len(groups) > (most := MOST_SETTINGS if others else 1):
        cause = f"it needs {len(groups)} measurement settings, and these shots can have {most}"
        return {"total": unknown(cause).plain(), "blocks": [], "settings": list(groups)[:1]}
    shares = []
    for index, (setting, terms) in enumerate(groups.items()):
        if terms:
            shares.append(_shares(problem, terms, others(setting) if index and others else first))
    blocks = [_sum_of_means([one[:, block] for one in shares]) for block in range(shares[0].shape[1])]
    total = _sum_of_means([one.sum(axis=1) for one in shares], problem.constant)
    return {"total": total.plain(), "blocks": [one.plain() for one in blocks], "settings": list(groups)}


def settings_of(problem: Hamiltonian) -> dict[str, list[int]]:
    """The terms that each setting is used for. The first is all Z. Long terms choose first."""
    letters = np.frombuffer("".join(problem.terms).encode(), "S1").reshape(problem.constraints, -1)
    settings, members = np.full((1, problem.qubits), b"Z"), [list[int]()]
    for term in np.argsort((letters == b"I").sum(axis=1), kind="stable").tolist():
        used = np.flatnonzero(letters[term] != b"I")
        fits = ((settings[:, used] == letters[term, used]) | (settings[:, used] == b"I")).all(axis=1)
        if not fits.any():
            settings = np.vstack([settings, letters[term]])
            members.append([])
        chosen = int(fits.argmax()) if fits.any() else -1
        settings[chosen, used] = letters[term, used]
        members[chosen].append(term)
    names = (setting.tobytes().decode().replace("I", "Z") for setting in settings)
    return dict(zip(names, members, strict=True))


def in_setting(circuit: cirq.Circuit, setting: str) -> cirq.Circuit:
    """The circuit with one more moment, so that the key `z` has the bits of that setting."""
    ((moment, measurement),) = circuit.findall_operations(
        lambda one: SOLUTION_KEY in cirq.measurement_key_names(one)
    )
    pairs = zip(measurement.qubits, setting, strict=True)
    turns = cirq.Moment(_TO_Z[letter].on(qubit) for qubit, letter in pairs if letter != "Z")
    return cirq.Circuit.from_moments(*circuit[:moment], turns, *circuit[moment:])


def _shares(problem: Hamiltonian, terms: list[int], bits: Bits) -> np.ndarray:
    """For each accepted shot and each block, the energy of those terms."""
    z, x = np.hsplit(problem.rows[terms], 2)
    accepted = bits["z"][bits.get("flag", bits["z"][:, :0]).sum(axis=1) == 0]
    shares = []
    for part in np.array_split(accepted, 1 + len(accepted) * problem.constraints // _CHUNK):
        values = np.zeros((len(part), problem.constraints))
        values[:, terms] = (1.0 - 2 * gf2.multiply(part, (z | x).T)) * problem.weights[terms]
        shares.append(problem.by_block(values))
    return np.concatenate(shares)


def _sum_of_means(samples: list[np.ndarray], constant: float = 0.0) -> Figure:
    """The samples are independent. The interval is Student's, for the smallest of them."""
    if not (fewest := min(map(len, samples))):
        return unknown("a setting has no accepted shot")
    mean = constant + sum(float(one.mean()) for one in samples)
    if fewest == 1:
        return Figure(mean, SAMPLED, note="one shot")
    reach = stdtrit(fewest - 1, 0.975) * sum(one.var(ddof=1) / len(one) for one in samples) ** 0.5
    return Figure(mean, SAMPLED, (mean - reach, mean + reach))

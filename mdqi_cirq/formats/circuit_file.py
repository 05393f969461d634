"""circuit.json: Cirq's own JSON, with stock gates only. The format's version is a tag on the circuit."""

import json
import math
from pathlib import Path

import cirq

from ..compiler.errors import InputError
from .text import read_text

FORMAT = 1
_TAG = "mdqi-cirq circuit format "

# Cirq alone cannot read SYC by name, so the file has the equal FSimGate, which Google's devices accept.
_SYC_BY_NAME = json.dumps({"cirq_type": "SycamoreGate"})
_SYC_BY_VALUE = cirq.to_json(cirq.FSimGate(math.pi / 2, math.pi / 6), indent=None)


def to_json(circuit: cirq.Circuit) -> str:
    tagged = circuit if _version(circuit) else circuit.with_tags(f"{_TAG}{FORMAT}")
    return cirq.to_json(tagged, indent=None).replace(_SYC_BY_NAME, _SYC_BY_VALUE) + "\n"


def read_circuit(path: Path) -> cirq.Circuit:
    """A circuit with no version, such as one that was rebuilt in Cirq, is taken as it is."""
    text, remedy = read_text(path), "Compile the program again"
    circuit = parse_cirq(text, str(path), remedy, google="SycamoreGate" in text)
    if not isinstance(circuit, cirq.AbstractCircuit):
        raise InputError(str(path), "it does not hold a Cirq circuit", remedy)
    if (version := _version(circuit)) not in (None, str(FORMAT)):
        raise InputError(str(path), f"this release reads format {FORMAT}, not {version}", "Upgrade mdqi-cirq")
    return circuit.unfreeze(copy=False)


def parse_cirq(text: str, place: str, remedy: str, *, google: bool) -> object:
    """Any value in Cirq's JSON. With `google`, cirq-google's types are known too."""
    if google:
        import cirq_google  # noqa: F401  (teaches Cirq the names)
    try:
        return cirq.read_json(json_text=text)
    except Exception as error:  # Cirq passes on whatever a constructor raises
        raise InputError(place, f"Cirq cannot read it ({error})", remedy) from None


def _version(circuit: cirq.AbstractCircuit) -> str | None:
    return next((str(tag).removeprefix(_TAG) for tag in circuit.tags if str(tag).startswith(_TAG)), None)

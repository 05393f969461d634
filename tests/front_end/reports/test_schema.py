"""Real reports of each kind against the schema: right types, no missing key and no unknown one."""

import dataclasses
import functools
import json
import typing
from pathlib import Path

import cirq
import networkx
import pydantic
import pytest

import mdqi_cirq as mdqi
from mdqi_cirq.formats.device_file import find_device
from mdqi_cirq.report_schema import Report
from support import compiled

pytestmark = pytest.mark.usefixtures("shared_passes")

SCHEMA = pydantic.TypeAdapter(Report)
STORED = sorted(Path(__file__).parent.glob("format_1*/report.json"))
RING = networkx.cycle_graph("abcde")


def failing(decoder):
    return mdqi.predict("example:cube", degree=2, decoder=decoder, rivals=False)


def partly_calibrated():
    target = dataclasses.replace(find_device("rainbow"), dropped_qubits=((0, 0),))
    return mdqi.estimate("example:ring5", target)


MAKERS = {
    "run": lambda: mdqi.run(RING, shots=20),
    "noisy": lambda: mdqi.sample(compiled("ring5"), 5, noisy=True),
    "sampler": lambda: mdqi.sample(compiled("ring5"), 5, sampler=cirq.Simulator(seed=0)),
    "estimate": lambda: mdqi.estimate("example:opi5", "all-to-all"),
    "opi": lambda: mdqi.predict("example:opi7"),
    "searched": lambda: mdqi.predict("example:ring6", degree="best", allow_failures=True),
    "tilted": lambda: mdqi.predict("example:ring6", amplitudes="tilted", rivals=False),
    "merged": lambda: mdqi.predict(mdqi.Problem([[1, 0], [2, 0], [0, 1], [1, 1]], 1, p=3), rivals=False),
    "bit-flip": lambda: failing("bit-flip"),
    "belief-propagation": lambda: failing("belief-propagation"),
    "lookup": lambda: mdqi.predict("example:cube", degree=2, allow_failures=True, rivals=False),
    "gibbs": lambda: mdqi.run("example:cluster5", "all-to-all", effort=0),
    "polynomial": lambda: mdqi.predict(mdqi.Hamiltonian(["ZZI", "IZZ"], polynomial=[1, -0.3])),
    "dropped": partly_calibrated,
}


@functools.cache
def report_of(name):
    return MAKERS[name]().report


def fits(report):
    """pydantic leaves out the keys that it does not know, so only a report without any comes back whole."""
    return SCHEMA.validate_python(report, strict=True) == report


@pytest.mark.parametrize("name", MAKERS)
def test_a_new_report_fits_the_schema(name):
    assert fits(report_of(name))


@pytest.mark.parametrize("file", STORED, ids=lambda file: file.parent.name)
def test_a_stored_report_fits_the_schema(file):
    assert fits(json.loads(file.read_text("utf-8")))


def test_those_reports_have_every_section():
    assert {key for name in MAKERS for key in report_of(name)} == set(typing.get_type_hints(Report))


def test_an_unknown_key_or_a_wrong_type_is_noticed():
    report = report_of("tilted")
    assert not fits(report | {"problem": report["problem"] | {"colour": 1}})
    with pytest.raises(pydantic.ValidationError):
        fits(report | {"problem": report["problem"] | {"rank": "5"}})

"""The one definition of the options, against the functions, the commands and the manual."""

import dataclasses
import inspect
from pathlib import Path

import pytest
import typer.main

import mdqi_cirq
from mdqi_cirq.cli.main import app
from mdqi_cirq.compiler.options import Options
from mdqi_cirq.options import OPTIONS, STEERING

# The parameters that no flag stands for. The released positional ones come first, in their order.
POSITIONAL = {
    "compile": ["program", "device"],
    "estimate": ["program", "device"],
    "run": ["program", "device"],
    "predict": ["program"],
    "validate": ["result"],
    "sample": ["result", "shots"],
    "sweep": ["programs", "out"],
    "load": ["path"],
}
PYTHON_ONLY = {"progress", "passes", "stop_after", "sampler"}

READING = (
    "format weights targets constraints circulant part goal beta delta polynomial encoding decimal normalise"
)
CHOOSING = f"{READING} degree decoder amplitudes allow-failures seed out"
COMPILING = f"{CHOOSING} device gate effort textbook json"
RELEASED_FLAGS = {
    "convert": CHOOSING,
    "predict": f"{CHOOSING} device json rivals no-rivals",
    "compile": COMPILING,
    "estimate": f"{COMPILING} precision",
    "validate": f"{COMPILING} method",
    "run": f"{COMPILING} method shots",
    "sample": f"{COMPILING} shots noisy noise-scale measured",
    "sweep": f"{COMPILING} shots noisy noise-scale workers scheduler",
}


@pytest.mark.parametrize("function", POSITIONAL)
def test_a_signature_has_the_defined_options_with_their_defaults(function):
    parameters = inspect.signature(getattr(mdqi_cirq, function)).parameters
    positional = [name for name, one in parameters.items() if one.kind is not one.KEYWORD_ONLY]
    assert positional == POSITIONAL[function]
    found = {
        name: one.default
        for name, one in parameters.items()
        if one.default is not one.empty and name not in PYTHON_ONLY
    }
    taken = [option for option in OPTIONS.values() if function in option.functions]
    assert found == {option.keyword_in(function): option.default for option in taken}


def test_the_definition_names_only_functions_and_commands_that_exist():
    assert {name for option in OPTIONS.values() for name in option.functions} == set(POSITIONAL)
    commands = typer.main.get_command(app).commands
    assert {name for option in OPTIONS.values() for name in option.commands} <= set(commands)


def test_the_compilers_options_are_all_defined():
    defaults = {option.name: option.default for option in STEERING}
    assert defaults == dataclasses.asdict(Options())


@pytest.mark.parametrize("command", RELEASED_FLAGS)
def test_a_command_keeps_its_released_flags(command):
    parameters = typer.main.get_command(app).commands[command].params
    flags = {flag for one in parameters for flag in [*one.opts, *one.secondary_opts]}
    assert flags >= {f"--{name}" for name in RELEASED_FLAGS[command].split()}


@pytest.mark.parametrize("name", ["decoder", "amplitudes", "device", "gate"])
def test_the_named_values_are_those_that_a_refusal_lists(name):
    with pytest.raises(mdqi_cirq.InputError) as refusal:
        mdqi_cirq.estimate("example:ring5", **{"device": "all-to-all", name: "nonsense"})
    assert [word for word in OPTIONS[name].words if word not in refusal.value.remedy] == []


def test_the_manual_has_every_flag():
    docs = Path(__file__).parents[2] / "docs"
    manual = (docs / "commands.md").read_text("utf-8") + (docs / "inputs.md").read_text("utf-8")
    flags = [option.flag.replace("--rivals", "--no-rivals") for option in OPTIONS.values()]
    assert [flag for flag in flags if flag not in manual] == []

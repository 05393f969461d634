"""The commands that take one program. Each imports its work when it runs, so that `--help` is quick."""

from typing import Annotated

import typer

from . import options
from .choices import parse_choices
from .job import Job, predict_and_print

app = typer.Typer()


@app.command()
def run(
    program: options.Program,
    device: options.Device = "willow_pink",
    gate: options.Gate = None,
    degree: options.Degree = None,
    decoder: options.Decoder = None,
    amplitudes: options.Amplitudes = None,
    allow_failures: options.AllowFailures = False,
    seed: options.Seed = 0,
    effort: options.Effort = 1,
    textbook: options.Textbook = False,
    method: options.Method = "auto",
    shots: options.Shots = 1000,
    out: options.Out = None,
    json: options.Json = False,
) -> None:
    """Compile a program, validate the circuit, and sample it."""
    choices = parse_choices(degree, decoder, amplitudes, allow_failures)
    Job(program, device, gate, choices, seed, effort, textbook, out, json).run(method, shots)


@app.command("compile")
def compile_program(
    program: options.Program,
    device: options.Device = "willow_pink",
    gate: options.Gate = None,
    degree: options.Degree = None,
    decoder: options.Decoder = None,
    amplitudes: options.Amplitudes = None,
    allow_failures: options.AllowFailures = False,
    seed: options.Seed = 0,
    effort: options.Effort = 1,
    textbook: options.Textbook = False,
    out: options.Out = None,
    json: options.Json = False,
) -> None:
    """Compile a program to a circuit for a device."""
    choices = parse_choices(degree, decoder, amplitudes, allow_failures)
    Job(program, device, gate, choices, seed, effort, textbook, out, json).compile()


@app.command()
def validate(
    source: Annotated[str, typer.Argument(help="A folder written by --out, or a program to compile first.")],
    device: Annotated[
        str | None, typer.Option(help="For a program: as in compile. Default: willow_pink.")
    ] = None,
    gate: options.Gate = None,
    degree: options.Degree = None,
    decoder: options.Decoder = None,
    amplitudes: options.Amplitudes = None,
    allow_failures: options.AllowFailures = False,
    seed: options.Seed = 0,
    effort: options.Effort = 1,
    textbook: options.Textbook = False,
    method: options.Method = "auto",
    out: options.Out = None,
    json: options.Json = False,
) -> None:
    """Check a circuit against the definition of its state."""
    choices = parse_choices(degree, decoder, amplitudes, allow_failures)
    Job(source, device, gate, choices, seed, effort, textbook, out, json).validate(method)


@app.command()
def estimate(
    program: options.Program,
    device: options.Device = "willow_pink",
    gate: options.Gate = None,
    degree: options.Degree = None,
    decoder: options.Decoder = None,
    amplitudes: options.Amplitudes = None,
    allow_failures: options.AllowFailures = False,
    seed: options.Seed = 0,
    effort: options.Effort = 1,
    textbook: options.Textbook = False,
    precision: options.Precision = None,
    out: options.Out = None,
    json: options.Json = False,
) -> None:
    """Count logical qubits, Toffolis, rotations and T gates. The program need not fit on the device."""
    choices = parse_choices(degree, decoder, amplitudes, allow_failures)
    job = Job(program, device, gate, choices, seed, effort, textbook, out, json, precision)
    job.compile(logical_only=True)


@app.command()
def predict(
    program: options.Program,
    degree: options.Degree = None,
    decoder: options.Decoder = None,
    amplitudes: options.Amplitudes = None,
    allow_failures: options.AllowFailures = False,
    rivals: Annotated[bool, typer.Option(help="Run the classical methods too.")] = True,
    seed: Annotated[int, typer.Option(help="For the classical methods.")] = 0,
    device: Annotated[
        str | None, typer.Option(help="Taken as in the other commands. It changes nothing.")
    ] = None,
    out: options.Out = None,
    json: options.Json = False,
) -> None:
    """Predict the score, beside the paper's theory and classical methods. No circuit is built."""
    choices = parse_choices(degree, decoder, amplitudes, allow_failures)
    predict_and_print(program, choices, out, json, rivals=rivals, seed=seed)

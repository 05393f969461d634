"""The commands that take one program. Each imports its work when it runs, so that `--help` is quick."""

from pathlib import Path
from typing import Annotated

import typer

from . import options
from .choices import parse_choices
from .job import Job
from .predict import predict_and_print
from .reading import NO_FLAGS, ReaderFlags, with_reader_flags

app = typer.Typer()


@app.command()
@with_reader_flags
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
    reader: ReaderFlags = NO_FLAGS,
) -> None:
    """Compile a program, validate the circuit, and sample it."""
    choices = parse_choices(degree, decoder, amplitudes, allow_failures)
    Job(program, device, gate, choices, seed, effort, textbook, out, json, reader=reader).run(method, shots)


@app.command("compile")
@with_reader_flags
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
    reader: ReaderFlags = NO_FLAGS,
) -> None:
    """Compile a program to a circuit for a device."""
    choices = parse_choices(degree, decoder, amplitudes, allow_failures)
    Job(program, device, gate, choices, seed, effort, textbook, out, json, reader=reader).compile()


@app.command()
@with_reader_flags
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
    reader: ReaderFlags = NO_FLAGS,
) -> None:
    """Check a circuit against the definition of its state."""
    choices = parse_choices(degree, decoder, amplitudes, allow_failures)
    Job(source, device, gate, choices, seed, effort, textbook, out, json, reader=reader).validate(method)


@app.command()
@with_reader_flags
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
    reader: ReaderFlags = NO_FLAGS,
) -> None:
    """Count logical qubits, Toffolis, rotations and T gates. The program need not fit on the device."""
    choices = parse_choices(degree, decoder, amplitudes, allow_failures)
    job = Job(program, device, gate, choices, seed, effort, textbook, out, json, precision, reader)
    job.compile(logical_only=True)


@app.command()
@with_reader_flags
def predict(
    program: options.Program,
    degree: options.Degree = None,
    decoder: options.Decoder = None,
    amplitudes: options.Amplitudes = None,
    allow_failures: options.AllowFailures = False,
    rivals: Annotated[bool, typer.Option(help="Run the classical methods too.")] = True,
    seed: Annotated[int, typer.Option(help="For the classical methods, and any random targets.")] = 0,
    device: Annotated[
        str | None, typer.Option(help="Taken as in the other commands. It changes nothing.")
    ] = None,
    out: options.Out = None,
    json: options.Json = False,
    reader: ReaderFlags = NO_FLAGS,
) -> None:
    """Predict the score, beside the paper's theory and classical methods. No circuit is built."""
    choices = parse_choices(degree, decoder, amplitudes, allow_failures)
    predict_and_print(program, choices, out, json, rivals=rivals, seed=seed, reader=reader)


@app.command()
@with_reader_flags
def convert(
    program: options.Program,
    degree: options.Degree = None,
    decoder: options.Decoder = None,
    amplitudes: options.Amplitudes = None,
    allow_failures: options.AllowFailures = False,
    seed: Annotated[int, typer.Option(help="For random targets.")] = 0,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A .json, .toml or .yaml file. Default: JSON on standard output."),
    ] = None,
    reader: ReaderFlags = NO_FLAGS,
) -> None:
    """Write the program file of a graph, model, matrix or any other input."""
    from .convert import convert_and_write

    convert_and_write(program, reader, parse_choices(degree, decoder, amplitudes, allow_failures), seed, out)

"""`mdqi generate`. Each command imports its work when it runs, so that `--help` is quick."""

import json
import sys
from collections.abc import Iterator
from typing import Annotated, Any

import typer

from ..compiler.errors import InputError

Weights = Annotated[
    str, typer.Option(help="Non-zero numbers with commas between. They share the constraints evenly.")
]
Seed = Annotated[int, typer.Option(help="The same seed gives the same file.")]
Degree = Annotated[
    int | None, typer.Option(help="The degree l. Default: the largest that the compiler can decode.")
]
Constraints = Annotated[int, typer.Option(help="The number of constraints, m.")]
Arity = Annotated[int, typer.Option(help="The variables in each constraint.")]

app = typer.Typer(
    help="Write a random program file to standard output.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.command()
def opi(
    p: Annotated[int | None, typer.Option(help="The prime, at most 65521. Default: 11.")] = None,
    field: Annotated[
        int | None, typer.Option(help="In place of --p, the field's size: a prime, or 2^b for GF(2^b).")
    ] = None,
    quadrics: Annotated[
        bool, typer.Option("--quadrics", help="Over GF(2^b), give each point a quadric.")
    ] = False,
    variables: Annotated[
        int | None, typer.Option(help="The polynomial's coefficients, n. Default: half the constraints.")
    ] = None,
    constraints: Annotated[
        int | None, typer.Option(help="How many of the non-zero points to use. Default: all p - 1.")
    ] = None,
    set_size: Annotated[
        int | None, typer.Option(help="The values accepted at each point. Default: p / 2, rounded down.")
    ] = None,
    weights: Weights = "1,3",
    seed: Seed = 0,
    degree: Annotated[
        int | None, typer.Option(help="The degree l. Default: (n - 1) / 2, rounded down.")
    ] = None,
) -> None:
    """Optimal Polynomial Intersection over F_p or GF(2^b)."""
    from ..problems import generate

    if p is not None and field is not None:
        raise InputError("--field", "--p is given too", "Give one of them")
    p, modulus = (11 if p is None else p, None) if field is None else generate.field_of_order(field)
    document = generate.opi(
        p=p,
        modulus=modulus,
        quadrics=quadrics,
        variables=variables,
        constraints=constraints,
        set_size=set_size,
        weights=_weights(weights),
        seed=seed,
        degree=degree,
    )
    _write(document)


@app.command()
def maxcut(
    vertices: Annotated[int, typer.Option(help="The number of vertices, n.")] = 18,
    valence: Annotated[int, typer.Option(help="The edges at each vertex.")] = 3,
    girth: Annotated[
        int | None,
        typer.Option(help="No cycle is shorter. Default: what --degree needs, or the best found up to 6."),
    ] = None,
    weights: Weights = "1,3",
    seed: Seed = 0,
    degree: Degree = None,
) -> None:
    """MaxCut on a random regular graph."""
    from ..problems import generate

    document = generate.maxcut(
        vertices=vertices, valence=valence, girth=girth, weights=_weights(weights), seed=seed, degree=degree
    )
    _write(document)


@app.command()
def xorsat(
    variables: Annotated[int, typer.Option(help="The number of variables, n.")] = 10,
    constraints: Constraints = 14,
    arity: Arity = 3,
    weights: Weights = "1,3",
    seed: Seed = 0,
    degree: Degree = None,
) -> None:
    """Max-k-XORSAT with distinct random rows."""
    from ..problems import generate

    document = generate.xorsat(
        variables=variables,
        constraints=constraints,
        arity=arity,
        weights=_weights(weights),
        seed=seed,
        degree=degree,
    )
    _write(document)


@app.command()
def ldpc(
    constraints: Constraints = 16,
    arity: Arity = 3,
    occurrences: Annotated[int, typer.Option(help="The constraints that each variable is in.")] = 4,
    weights: Weights = "1,3",
    seed: Seed = 0,
    degree: Degree = None,
) -> None:
    """Max-XORSAT whose code is a regular LDPC code."""
    from ..problems import generate

    document = generate.ldpc(
        constraints=constraints,
        arity=arity,
        occurrences=occurrences,
        weights=_weights(weights),
        seed=seed,
        degree=degree,
    )
    _write(document)


@app.command()
def bch(
    constraints: Constraints = 15,
    radius: Annotated[int, typer.Option(help="The errors that the code is designed to correct.")] = 2,
    extended: Annotated[
        bool, typer.Option("--extended", help="Make one of the constraints a parity bit on the others.")
    ] = False,
    weights: Weights = "1,3",
    seed: Seed = 0,
    degree: Degree = None,
) -> None:
    """Max-XORSAT whose code is a binary BCH code."""
    from ..problems import generate

    document = generate.bch(
        constraints=constraints,
        radius=radius,
        extended=extended,
        weights=_weights(weights),
        seed=seed,
        degree=degree,
    )
    _write(document)


@app.command()
def reed_muller(
    order: Annotated[int, typer.Option(help="The highest degree of the code's polynomials.")] = 1,
    bits: Annotated[int, typer.Option(help="Their variables. There are 2 to this power constraints.")] = 4,
    weights: Weights = "1,3",
    seed: Seed = 0,
    degree: Degree = None,
) -> None:
    """Max-XORSAT whose code is a binary Reed–Muller code."""
    from ..problems import generate

    _write(generate.reed_muller(order=order, bits=bits, weights=_weights(weights), seed=seed, degree=degree))


def _weights(text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        remedy = "Put commas between them, as in 1,3 or -0.5,2"
        raise InputError("--weights", f"{text!r} is not a list of numbers", remedy) from None


def _write(document: dict[str, Any]) -> None:
    sys.stdout.writelines(_pieces(document))
    sys.stdout.flush()  # here, where Typer still handles a closed pipe


def _pieces(document: dict[str, Any]) -> Iterator[str]:
    """JSON with a line for each key and each block, made a block at a time as it can be 100 MB."""
    yield "{\n"
    for key, value in document.items():
        if key != "blocks":
            yield f'  "{key}": {json.dumps(value)},\n'
    yield '  "blocks": ['
    for index, block in enumerate(document["blocks"]):
        yield ",\n    " if index else "\n    "
        yield json.dumps(block, separators=(",", ":"))
    yield "\n  ]\n}\n"

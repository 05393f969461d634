"""Program files, format 1. docs/program-format.md describes the keys."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import numpy as np
import pydantic

from ..compiler.arithmetic import field
from ..compiler.decoders.registry import built_in_spec
from ..compiler.errors import InputError
from ..problems import arguments
from ..problems.amplitudes import plain_amplitudes
from ..problems.hamiltonian import Hamiltonian
from ..problems.limits import check_entries, check_prime, check_weight
from ..problems.problem import Problem
from . import hamiltonian_file
from .schema import Degree, Real, Schema, Whole, check_format, parse

FORMAT = 1

_Accepted = Annotated[
    list[int], pydantic.BeforeValidator(lambda value: value if isinstance(value, list) else [value])
]


class _Block(Schema):
    weight: Real
    targets: list[_Accepted]


class _Rows(_Block):
    rows: list[list[int]] = pydantic.Field(min_length=1)


class _Points(_Block):
    points: list[int] = pydantic.Field(min_length=1)


class _Table(Schema):
    layers: list[list[Whole]]
    values: list[Real]


class _WithTable(Schema):
    amplitudes: _Table


class _Program(Schema):
    format: Whole
    name: str | None = None
    kind: str = "linsat"
    degree: Degree = None
    decoder: Any = "auto"
    amplitudes: Any = "auto"
    allow_failures: bool = False


class _Linsat(_Program):
    p: Whole = 2
    variables: Whole | None = pydantic.Field(None, ge=1)
    blocks: list[_Rows] = pydantic.Field(min_length=1)


class _Opi(_Program):
    p: Whole
    variables: Whole = pydantic.Field(ge=1)
    blocks: list[_Points] = pydantic.Field(min_length=1)


def from_document(document: Mapping[str, Any], default_name: str) -> Problem:
    check_format(document, FORMAT)
    kind = document.get("kind", "linsat")
    _require(
        "kind",
        kind := kind.strip().lower() if isinstance(kind, str) else kind,
        "linsat",
        "opi",
        "hamiltonian",
    )
    if kind == "hamiltonian":
        return hamiltonian_file.from_document(document, default_name)
    program = parse(_Opi, document) if kind == "opi" else _parse_linsat(document)
    check_prime("p", program.p)
    rows = _opi_rows(program) if isinstance(program, _Opi) else _linsat_rows(program)
    blocks: Sequence[_Rows | _Points] = program.blocks
    targets = [_targets(f"blocks[{index}]", block, program.p) for index, block in enumerate(blocks)]
    return Problem(
        rows,
        list(itertools.chain(*targets)),
        [block.weight for block in blocks for _ in block.targets],
        name=program.name or default_name,
        degree=program.degree,
        decoder=program.decoder,
        p=program.p,
        amplitudes=_amplitudes(program.amplitudes),
        allow_failures=program.allow_failures,
    )


def _amplitudes(given: Any) -> Any:
    """A table's numbers are read like all others: YAML takes 1e-3 for text."""
    return (
        parse(_WithTable, {"amplitudes": given}).amplitudes.model_dump()
        if isinstance(given, Mapping)
        else given
    )


def _parse_linsat(document: Mapping[str, Any]) -> _Linsat:
    try:
        return parse(_Linsat, document)
    except InputError as error:
        if error.place.endswith(".terms") or error.place in ("polynomial", "beta", "delta"):
            raise InputError(
                error.place, "only a Hamiltonian has this", "Set the kind to 'hamiltonian'"
            ) from None
        if error.place.endswith(".points"):
            raise InputError(
                error.place, "only OPI has points", "Set the kind to 'opi', or give rows"
            ) from None
        raise


def _require(key: str, value: object, *supported: str) -> None:
    if value not in supported:
        shown = repr(value) if isinstance(value, str) else "this value"
        raise InputError(
            key, f"{shown} is not supported in this release", f"Use {' or '.join(map(repr, supported))}"
        )


def _linsat_rows(program: _Linsat) -> np.ndarray:
    variables = program.variables or len(program.blocks[0].rows[0])
    for index, block in enumerate(program.blocks):
        for number, row in enumerate(block.rows):
            if len(row) != variables:
                cause = f"the row has {len(row)} entries, but there are {variables} variables"
                raise InputError(
                    f"blocks[{index}].rows[{number}]", cause, "Give every row one entry for each variable"
                )
    places = (f"blocks[{index}].rows" for index in itertools.count())
    return np.vstack([arguments.symbols(next(places), block.rows, program.p) for block in program.blocks])


def _opi_rows(program: _Opi) -> np.ndarray:
    places = [f"blocks[{index}].points" for index in range(len(program.blocks))]
    lists = [
        arguments.symbols(place, block.points, program.p)
        for place, block in zip(places, program.blocks, strict=True)
    ]
    points = np.concatenate(lists)
    if (repeat := arguments.first_repeat(points)) is not None:
        each = [
            f"{place}[{index}]"
            for place, listed in zip(places, lists, strict=True)
            for index in range(len(listed))
        ]
        raise arguments.repeated_point(each[repeat], points[repeat])
    check_entries("variables", len(points), program.variables, "variables")
    return field.powers(points, program.variables, program.p)


def _targets(place: str, block: _Rows | _Points, p: int) -> list[np.ndarray]:
    check_weight(f"{place}.weight", block.weight)
    count, each = (len(block.rows), "row") if isinstance(block, _Rows) else (len(block.points), "point")
    if len(block.targets) != count:
        cause = f"there are {len(block.targets)} targets for {count} {each}s"
        raise InputError(f"{place}.targets", cause, f"Give one for each {each}")
    return [
        arguments.accepted_values(f"{place}.targets[{index}]", accepted, p)
        for index, accepted in enumerate(block.targets)
    ]


def to_document(problem: Problem) -> dict[str, Any]:
    head: dict[str, Any] = {"format": FORMAT, "name": problem.name}
    choices: dict[str, Any] = {} if problem.degree is None else {"degree": problem.degree}
    choices["decoder"] = built_in_spec(problem.decoder)
    if isinstance(problem, Hamiltonian):
        return head | {"kind": "hamiltonian"} | choices | hamiltonian_file.own_keys(problem)
    if problem.amplitudes != "auto":
        choices["amplitudes"] = plain_amplitudes(problem.amplitudes)
    if problem.allow_failures:
        choices["allow_failures"] = True
    kind, blocks = _blocks(problem)
    return (
        head | {"kind": kind, "p": problem.p, "variables": problem.variables} | choices | {"blocks": blocks}
    )


def _blocks(problem: Problem) -> tuple[str, list[dict[str, Any]]]:
    """Each stretch of equal weights becomes a block, so that the constraints keep their order."""
    p = problem.p
    points = field.evaluation_points(problem.rows, p) if p > 2 else None
    kind, key, constraints = ("linsat", "rows", problem.rows) if points is None else ("opi", "points", points)
    values = np.arange(p).astype(object)  # shared by all the lists, which saves most of their memory
    targets = [np.asarray(values[accepted]).tolist() for accepted in problem.targets]
    ends = [0, *(np.flatnonzero(np.diff(problem.weights)) + 1).tolist(), problem.constraints]
    blocks = [
        {"weight": float(problem.weights[a]), key: values[constraints[a:b]].tolist(), "targets": targets[a:b]}
        for a, b in itertools.pairwise(ends)
    ]
    return kind, blocks

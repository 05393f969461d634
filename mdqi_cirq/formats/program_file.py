"""Program files, format 1. docs/program-format.md describes the keys."""

import math
import os
from collections.abc import Mapping
from importlib import resources
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pydantic

from ..compiler.decoders.registry import built_in_spec
from ..compiler.errors import InputError
from ..problems.problem import Problem, check_weight, not_a_bit
from .documents import read_document
from .schema import Real, Schema, Whole, check_format, parse

FORMAT = 1
EXAMPLE_PREFIX = "example:"

_Accepted = Annotated[
    list[int], pydantic.BeforeValidator(lambda value: value if isinstance(value, list) else [value])
]


class _Block(Schema):
    weight: Real
    rows: list[list[int]] = pydantic.Field(min_length=1)
    targets: list[_Accepted]


class _Program(Schema):
    format: Whole
    name: str | None = None
    kind: str = "linsat"
    p: Whole = 2
    variables: Whole | None = pydantic.Field(None, ge=1)
    degree: Whole | None = pydantic.Field(None, ge=0)
    blocks: list[_Block] = pydantic.Field(min_length=1)
    decoder: Any = "auto"
    amplitudes: Any = "optimal"


def load(path: str | os.PathLike[str]) -> Problem:
    """Reads a program file in JSON, TOML or YAML, or the packaged `example:NAME`."""
    source = os.fspath(path)
    file = (
        _example(source.removeprefix(EXAMPLE_PREFIX)) if source.startswith(EXAMPLE_PREFIX) else Path(source)
    )
    if source in example_names() and not file.exists():
        raise InputError(source, "there is no such file", f"For the example, write {EXAMPLE_PREFIX}{source}")
    document = read_document(file)
    try:
        return from_document(document, file.stem)
    except InputError as error:
        raise error.within(source) from None


def example_names() -> list[str]:
    return sorted(file.stem for file in _examples().glob("*.json"))


def _examples() -> Path:
    return Path(str(resources.files("mdqi_cirq.examples")))


def _example(name: str) -> Path:
    if name not in example_names():
        raise InputError(
            EXAMPLE_PREFIX + name, "there is no such example", f"Use one of: {', '.join(example_names())}"
        )
    return _examples() / f"{name}.json"


def from_document(document: Mapping[str, Any], default_name: str) -> Problem:
    check_format(document, FORMAT)
    _require("kind", document.get("kind", "linsat"), "linsat")
    program = parse(_Program, document)
    _check_field(program.p)
    _require("amplitudes", program.amplitudes, "optimal")
    variables = program.variables or len(program.blocks[0].rows[0])
    for index, block in enumerate(program.blocks):
        _check_block(f"blocks[{index}]", block, variables)
    return Problem(
        [row for block in program.blocks for row in block.rows],
        [accepted[0] for block in program.blocks for accepted in block.targets],
        [block.weight for block in program.blocks for _ in block.rows],
        name=program.name or default_name,
        degree=program.degree,
        decoder=program.decoder,
    )


def _require(key: str, value: object, supported: str) -> None:
    if value != supported:
        shown = repr(value) if isinstance(value, str) else "this value"
        raise InputError(key, f"{shown} is not supported in this release", f"Use {supported!r}")


def _check_field(p: int) -> None:
    factor = next((k for k in range(2, min(math.isqrt(max(p, 0)), 10**6) + 1) if p % k == 0), None)
    if p < 2 or factor:
        cause = f"{p} is not a prime" + (f" ({factor} × {p // factor})" if factor else "")
        raise InputError("p", cause, "Use 2, for max-XORSAT")
    if p != 2:
        raise InputError("p", f"this release compiles over F_2 only, not F_{p}", "Use 2, for max-XORSAT")


def _check_block(place: str, block: _Block, variables: int) -> None:
    check_weight(f"{place}.weight", block.weight)
    for index, row in enumerate(block.rows):
        if len(row) != variables:
            cause = f"the row has {len(row)} entries, but there are {variables} variables"
            raise InputError(f"{place}.rows[{index}]", cause, "Give every row one entry for each variable")
        if not {0, 1}.issuperset(row):
            column = next(column for column, entry in enumerate(row) if entry not in (0, 1))
            raise not_a_bit(f"{place}.rows[{index}][{column}]", row[column])
    if len(block.targets) != len(block.rows):
        cause = f"there are {len(block.targets)} targets for {len(block.rows)} rows"
        raise InputError(f"{place}.targets", cause, "Give one for each row")
    for index, accepted in enumerate(block.targets):
        if wrong := set(accepted) - {0, 1}:
            raise not_a_bit(f"{place}.targets[{index}]", min(wrong))
        if len(set(accepted)) != 1:
            cause = f"the constraint {'always' if accepted else 'never'} holds"
            raise InputError(f"{place}.targets[{index}]", cause, "Accept exactly one value, or remove it")


def to_document(problem: Problem) -> dict[str, Any]:
    """Each stretch of equal weights becomes a block, so that the constraints keep their order."""
    starts = np.flatnonzero(np.diff(problem.weights)) + 1
    blocks = [
        {"weight": float(weights[0]), "rows": rows.tolist(), "targets": targets.tolist()}
        for weights, rows, targets in zip(
            *(np.split(values, starts) for values in (problem.weights, problem.rows, problem.targets)),
            strict=True,
        )
    ]
    degree = {} if problem.degree is None else {"degree": problem.degree}
    head = {"format": FORMAT, "name": problem.name, "kind": "linsat", "p": 2, "variables": problem.variables}
    return {**head, **degree, "decoder": built_in_spec(problem.decoder), "blocks": blocks}

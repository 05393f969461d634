"""Reads program files, format 1. docs/program-format.md describes the keys."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import numpy as np
import pydantic
from scipy.sparse import csr_array

from ..compiler.algebra.field import Field
from ..compiler.errors import InputError
from ..problems import arguments
from ..problems.limits import check_counts, check_entries, check_weight, checked_field
from ..problems.problem import Problem
from ..problems.quadrics import checked_quadric
from . import hamiltonian_file
from .origin_file import OriginKeys, from_keys
from .schema import Degree, Real, Schema, Whole, check_format, parse

FORMAT = 1


_Accepted = Annotated[
    list[int], pydantic.BeforeValidator(lambda value: value if isinstance(value, list) else [value])
]


class _Block(Schema):
    weight: Real
    targets: list[_Accepted] | None = None
    quadrics: list[list[int]] | None = None


class _Rows(_Block):
    rows: list[list[int]] = pydantic.Field(default_factory=list, min_length=1)
    sparse_rows: list[list[int]] = pydantic.Field(default_factory=list, min_length=1)
    coefficients: list[list[int]] | None = None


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
    origin: OriginKeys | None = None
    modulus: Whole | None = None


class _Linsat(_Program):
    p: Whole = 2
    variables: Whole | None = pydantic.Field(None, ge=1)
    code: Any = None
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
    field = checked_field(program.p, program.modulus)
    rows = _opi_rows(program, field) if isinstance(program, _Opi) else _linsat_rows(program, field)
    blocks: Sequence[_Rows | _Points] = program.blocks
    targets = [
        one for index, block in enumerate(blocks) for one in _targets(f"blocks[{index}]", block, field)
    ]
    return Problem(
        rows,
        np.array(targets).ravel() if field.is_binary else targets,
        [block.weight for block in blocks for _ in block.targets or block.quadrics or ()],
        name=program.name or default_name,
        degree=program.degree,
        decoder=program.decoder,
        p=program.p,
        modulus=program.modulus,
        amplitudes=_amplitudes(program.amplitudes),
        allow_failures=program.allow_failures,
        origin=from_keys(program.origin),
        code=program.code if isinstance(program, _Linsat) else None,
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


def _linsat_rows(program: _Linsat, field: Field) -> Any:
    for index, block in enumerate(program.blocks):
        if not block.rows and not block.sparse_rows:
            raise InputError(f"blocks[{index}].rows", "this is missing", "Add it")
        if block.rows and (block.sparse_rows or block.coefficients is not None):
            raise InputError(f"blocks[{index}]", "it has rows in both forms", "Give rows, or sparse_rows")
        if bool(block.rows) != bool(program.blocks[0].rows):
            cause = "its rows are not in the form of the first block's"
            raise InputError(f"blocks[{index}]", cause, "Give every block rows, or every block sparse_rows")
    return _full_rows(program, field) if program.blocks[0].rows else _sparse_rows(program, field)


def _sparse_rows(program: _Linsat, field: Field) -> csr_array:
    if (variables := program.variables) is None:
        raise InputError("variables", "this is missing, and sparse_rows need it", "Add it")
    check_counts("variables", variables=variables)
    for index, block in enumerate(program.blocks):
        _check_sparse(f"blocks[{index}]", block, variables, field)
    rows = [row for block in program.blocks for row in block.sparse_rows]
    factors = [
        factor
        for block in program.blocks
        for row in block.coefficients or ([1] * len(row) for row in block.sparse_rows)
        for factor in row
    ]
    columns, starts = np.fromiter(itertools.chain(*rows), np.int64), np.cumsum([0, *map(len, rows)])
    return csr_array((np.array(factors, np.uint16), columns, starts), shape=(len(rows), variables))


def _check_sparse(place: str, block: _Rows, variables: int, field: Field) -> None:
    for number, row in enumerate(block.sparse_rows):
        if len(set(row)) < len(row) or not all(0 <= variable < variables for variable in row):
            cause = "a variable comes twice, or does not exist"
            raise InputError(
                f"{place}.sparse_rows[{number}]", cause, f"List each once, from 0 to {variables - 1}"
            )
    if block.coefficients is None:
        return
    if list(map(len, block.coefficients)) != list(map(len, block.sparse_rows)):
        raise InputError(f"{place}.coefficients", "they do not match sparse_rows", "Give one for each entry")
    for number, row in enumerate(block.coefficients):
        if wrong := [factor for factor in row if not 0 <= factor < field.order]:
            raise arguments.not_a_symbol(f"{place}.coefficients[{number}]", wrong[0], field)


def _full_rows(program: _Linsat, field: Field) -> np.ndarray:
    variables = program.variables or len(program.blocks[0].rows[0])
    for index, block in enumerate(program.blocks):
        for number, row in enumerate(block.rows):
            if len(row) != variables:
                cause = f"the row has {len(row)} entries, but there are {variables} variables"
                raise InputError(
                    f"blocks[{index}].rows[{number}]", cause, "Give every row one entry for each variable"
                )
    places = (f"blocks[{index}].rows" for index in itertools.count())
    return np.vstack([arguments.symbols(next(places), block.rows, field) for block in program.blocks])


def _opi_rows(program: _Opi, field: Field) -> np.ndarray:
    places = [f"blocks[{index}].points" for index in range(len(program.blocks))]
    lists = [
        arguments.symbols(place, block.points, field)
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
    return field.powers(points, program.variables)


def _targets(place: str, block: _Rows | _Points, field: Field) -> Sequence[Any]:
    check_weight(f"{place}.weight", block.weight)
    count, each = (
        (len(block.rows or block.sparse_rows), "row")
        if isinstance(block, _Rows)
        else (len(block.points), "point")
    )
    key, given = ("targets", block.targets) if block.quadrics is None else ("quadrics", block.quadrics)
    if given is None:
        raise InputError(f"{place}.targets", "this is missing", "Add it")
    if block.targets is not None and block.quadrics is not None:
        raise InputError(place, "it has both targets and quadrics", "Give one of them")
    if len(given) != count:
        cause = f"there are {len(given)} {key} for {count} {each}s"
        raise InputError(f"{place}.{key}", cause, f"Give one for each {each}")
    if key == "quadrics":
        checked = (
            checked_quadric(f"{place}.quadrics[{index}]", one, field) for index, one in enumerate(given)
        )
        return [{"quadric": matrix} for matrix, _ in checked]
    if field.is_binary and all(accepted in ([0], [1]) for accepted in given):  # the usual case, and quick
        return given
    return [
        arguments.accepted_values(f"{place}.targets[{index}]", accepted, field)
        for index, accepted in enumerate(given)
    ]

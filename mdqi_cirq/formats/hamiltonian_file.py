"""Reads program files of the kind `hamiltonian`. docs/hamiltonians.md describes the keys."""

from collections.abc import Mapping
from typing import Any

import pydantic

from ..problems.hamiltonian import Hamiltonian
from ..problems.terms import merged_terms
from .origin_file import OriginKeys, from_keys
from .schema import Degree, Real, Schema, Whole, parse


class _Block(Schema):
    weight: Real
    terms: list[str] = pydantic.Field(min_length=1)


class _Program(Schema):
    format: Whole
    name: str | None = None
    kind: str
    degree: Degree = None
    decoder: Any = "auto"
    polynomial: list[Real] | None = None
    beta: Real | None = None
    delta: Real | None = None
    origin: OriginKeys | None = None
    blocks: list[_Block] = pydantic.Field(min_length=1)


def from_document(document: Mapping[str, Any], default_name: str) -> Hamiltonian:
    program = parse(_Program, document)
    listed = [
        (f"blocks[{index}].terms[{number}]", term, block.weight)
        for index, block in enumerate(program.blocks)
        for number, term in enumerate(block.terms)
    ]
    places, texts, weights = zip(*listed, strict=True)
    wanted = program.model_dump(include={"polynomial", "beta", "delta", "degree", "decoder"})
    wanted["origin"] = from_keys(program.origin, minimised=True)
    return Hamiltonian(merged_terms(places, texts, weights), name=program.name or default_name, **wanted)

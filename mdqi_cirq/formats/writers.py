"""Writes a problem as a program file: first as plain values, and those as JSON, TOML or YAML."""

import itertools
import json
from typing import Any

import numpy as np
import yaml
from scipy.sparse import csr_array

from ..compiler.algebra import gf2
from ..compiler.decoders.registry import stored_spec
from ..problems.amplitudes import plain_amplitudes
from ..problems.hamiltonian import Hamiltonian
from ..problems.problem import Problem
from .origin_file import to_keys
from .program_file import FORMAT

_WRITTEN_IN_FULL, _SPARSE_SHARE = 10_000, 0.2  # entries of B, and the share of them that is not 0


def to_document(problem: Problem, *, compact: bool = False) -> dict[str, Any]:
    """Many rows that are mostly 0 are written sparse, if that is asked for or the problem has an origin."""
    head: dict[str, Any] = {"format": FORMAT, "name": problem.name}
    choices: dict[str, Any] = {} if problem.degree is None else {"degree": problem.degree}
    choices["decoder"] = stored_spec(problem.decoder) or "auto"
    choices |= to_keys(problem.origin)
    if isinstance(problem, Hamiltonian):
        return head | {"kind": "hamiltonian"} | choices | _hamiltonian_keys(problem)
    if problem.amplitudes != "auto":
        choices["amplitudes"] = plain_amplitudes(problem.amplitudes)
    if problem.allow_failures:
        choices["allow_failures"] = True
    lists = _constraint_lists(problem, compact=compact or problem.origin is not None)
    head |= {"kind": "opi" if "points" in lists else "linsat", "p": problem.p}
    if problem.modulus:
        head["modulus"] = problem.modulus
    head["variables"] = problem.variables
    if declared := problem.code:
        head["code"] = declared
    return head | choices | {"blocks": _blocks(problem, lists)}


def _constraint_lists(problem: Problem, *, compact: bool) -> dict[str, list[Any]]:
    """The keys of a block, each with an entry for every constraint."""
    p, rows = problem.field.order, problem.rows
    values = np.arange(p).astype(object)  # shared by all the lists, which saves most of their memory
    is_binary = problem.field.is_binary
    if is_binary:
        targets = {"targets": np.asarray(problem.targets).tolist()}
    else:
        sets = (problem.quadric(index) or values[accepted] for index, accepted in enumerate(problem.targets))
        targets = {"targets": list(map(list, sets))}
    if not is_binary and (points := problem.make_code().points) is not None:
        return {"points": points.tolist()} | targets
    if isinstance(rows, np.ndarray) and not (
        compact and rows.size > _WRITTEN_IN_FULL and np.count_nonzero(rows) < _SPARSE_SHARE * rows.size
    ):
        return {"rows": [values[row].tolist() for row in rows]} | targets
    lists = {"sparse_rows": gf2.supports(csr_array(rows))}
    return (
        lists | ({"coefficients": [row[row > 0].tolist() for row in rows]} if not is_binary else {}) | targets
    )


def _blocks(problem: Problem, lists: dict[str, list[Any]]) -> list[dict[str, Any]]:
    """Each stretch of equal weights becomes a block, so that the constraints keep their order."""
    is_quadric = np.zeros(problem.constraints, bool)
    if problem.modulus:
        is_quadric[:] = [problem.quadric(index) is not None for index in range(problem.constraints)]
    changes = np.flatnonzero((np.diff(problem.weights) != 0) | np.diff(is_quadric))
    blocks = []
    for start, stop in itertools.pairwise([0, *(changes + 1).tolist(), problem.constraints]):
        block = {"weight": float(problem.weights[start])} | {
            key: one[start:stop] for key, one in lists.items()
        }
        if is_quadric[start]:
            block["quadrics"] = block.pop("targets")
        blocks.append(block)
    return blocks


def _hamiltonian_keys(problem: Hamiltonian) -> dict[str, Any]:
    """The state wanted, and the blocks: each stretch of equal weights, then the constant."""
    state = (
        {"polynomial": list(problem.polynomial)}
        if problem.polynomial
        else {"beta": problem.beta, "delta": problem.delta}
    )
    stretches = itertools.groupby(
        zip(problem.weights.tolist(), problem.terms, strict=True), lambda pair: pair[0]
    )
    blocks = [{"weight": weight, "terms": [term for _, term in pairs]} for weight, pairs in stretches]
    constant = [{"weight": problem.constant, "terms": ["I" * problem.qubits]}] if problem.constant else []
    return state | {"blocks": blocks + constant}


def document_text(document: dict[str, Any], syntax: str) -> str:
    """With a line for each key and each block."""
    if syntax == "yaml":
        dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
        plain = json.loads(_inline_json(document))  # with no shared lists, which YAML would write as aliases
        return yaml.dump(plain, Dumper=dumper, sort_keys=False, default_flow_style=None, allow_unicode=True)
    *head, (last, blocks) = document.items()
    if syntax == "toml":
        tables = (f"\n[[{last}]]\n{_toml_lines(block)}" for block in blocks)
        return _toml_lines(dict(head)) + "".join(tables)
    lines = "".join(f" {json.dumps(key)}: {_inline_json(value)},\n" for key, value in head)
    return f'{{\n{lines} "{last}": [\n  ' + ",\n  ".join(map(_inline_json, blocks)) + "\n ]\n}\n"


def _inline_json(value: object) -> str:
    """A file's name can hold bytes that are no text, which are replaced."""
    return json.dumps(value, ensure_ascii=False).encode(errors="replace").decode()


def _toml_lines(table: dict[str, Any]) -> str:
    return "".join(f"{key} = {_inline_toml(value)}\n" for key, value in table.items())


def _inline_toml(value: object) -> str:
    """Numbers, strings and lists are written as in JSON."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_inline_toml(item)}" for key, item in value.items()) + "}"
    return _inline_json(value).replace("\x7f", "\\u007f")

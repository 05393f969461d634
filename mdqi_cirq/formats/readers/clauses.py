"""DIMACS clauses, with or without weights, and hard or soft.

`1 -2 3 0` holds if one of its literals is true, and `x1 -2 3 0` if an odd number of them is.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...compiler.errors import InputError
from ...problems.instances import Instance, parity_rows, xorsat
from ...problems.limits import MOST_VARIABLES, check_counts
from ...problems.matrices import numbered
from ...problems.models.draft import Condition, Draft, Variable
from ...problems.models.encode import encode
from ...problems.models.model import Term
from .numbers import is_number, read_numbers, whole_number
from .source import Source, is_comment, quoted

HEADER = re.compile(r"\s*p\s+(w?x?cnf|w?xnf|w?xor)\b", re.IGNORECASE)

_LITERAL = re.compile(r"[+-]?[0-9]{1,18}")
_WEIGHT_BEFORE = re.compile(r"^[ \t]*[-+.0-9][^\sx]*[ \t]*x", re.IGNORECASE | re.MULTILINE)
_X_FIRST = re.compile(r"^[ \t]*x", re.IGNORECASE | re.MULTILINE)
_HARD = "h"  # in place of a weight
_HARD_FIRST = re.compile(r"^[ \t]*h[ \t]+[-0-9]", re.IGNORECASE | re.MULTILINE)
_WEIGHT_AFTER = re.compile(r"(^\s*|\s0\s+)x\s+([.0-9h]\S*)(?=\s)", re.IGNORECASE)


class _Header(NamedTuple):
    line: int
    weighted: bool
    variables: int
    clauses: int
    top: str | None  # the weight that marks a hard clause


class _Clause(NamedTuple):
    line: int
    weight: str
    literals: list[int]
    is_xor: bool


def read_clauses(source: Source) -> Instance:
    header = next((_header(number, line) for number, line in _lines(source) if HEADER.match(line)), None)
    clauses = _clauses(source, header)
    sizes = [len(clause.literals) for clause in clauses]
    highest = max((abs(literal) for clause in clauses for literal in clause.literals), default=1)
    variables = header.variables if header else highest
    check_counts("clauses", constraints=len(clauses), variables=variables, entries=sum(sizes))
    weights, is_hard = _weights(source, header, clauses)
    are_parities = all(clause.is_xor or len(clause.literals) == 1 for clause in clauses)
    source.notes.insert(0, f"Read as {'XOR ' if are_parities else ''}clauses, in which 1 is true.")
    if is_hard.any() or not are_parities or source.reading.penalty is not None:
        return encode(_draft(clauses, weights, is_hard, variables), source.reading.penalty)
    literals = np.array([literal for clause in clauses for literal in clause.literals], np.int64)
    owners = np.repeat(np.arange(len(clauses)), sizes)
    targets = (1 + np.bincount(owners[literals < 0], minlength=len(clauses))) % 2
    rows = parity_rows(owners, abs(literals) - 1, (len(clauses), variables))
    return xorsat(rows, targets, weights, numbered(variables, 1), noun="clause")


def _clauses(source: Source, header: _Header | None) -> list[_Clause]:
    lines = _lines(source)
    if header:
        _skip_titles(source, lines, header.line)
    if _has_weights_after_x(source, header):
        source.notes.append("The number after each x was taken for the clause's weight, as in GaussMaxHS.")
        lines = ((number, _WEIGHT_AFTER.sub(r"\1\2 x", line)) for number, line in lines)
    weighted = header.weighted if header else _all_have_weights(source)
    clauses = [
        _clause(number, words, header, weighted=weighted)
        for number, words in _ended_by_zero(lines, weighted=weighted)
    ]
    _check_against(source, header, clauses)
    return clauses


def _weights(source: Source, header: _Header | None, clauses: list[_Clause]) -> tuple[np.ndarray, np.ndarray]:
    """With whether each clause is hard: marked so, or as heavy as the header's top weight."""
    is_hard = np.array([clause.weight == _HARD for clause in clauses])
    cells = ["0" if clause.weight == _HARD else clause.weight for clause in clauses]
    weights = read_numbers(source, cells, lambda index: clauses[index].line)
    if header and header.top and header.weighted:
        is_hard |= weights >= read_numbers(source, [header.top], lambda _: header.line)
    return weights, is_hard


def _draft(clauses: list[_Clause], weights: np.ndarray, is_hard: np.ndarray, variables: int) -> Draft:
    objective, conditions = [], []
    for clause, weight, hard in zip(clauses, weights.tolist(), is_hard.tolist(), strict=True):
        term = Term(1 if hard else weight, tuple(clause.literals), "xor" if clause.is_xor else "or")
        if hard:
            conditions.append(Condition(f"line {clause.line}", (term,), low=1))
        else:
            objective.append((f"line {clause.line}", term))
    bits = tuple(Variable(name, "clauses") for name in numbered(variables, 1))
    notes = ("Hard clauses add nothing to the satisfied weight.",) if conditions else ()
    return Draft(bits, tuple(objective), tuple(conditions), "satisfied weight", maximise=True, notes=notes)


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    for number, line in source.lines():
        if line.strip() == "%" and re.search(r"%\s*0\s*\Z", source.text[-100:]):  # SATLIB's ending
            return
        if not is_comment(line) and line.lstrip()[0] not in "cC":
            yield number, line


def _header(number: int, line: str) -> _Header:
    _, kind, *words = line.lower().split()
    counts = [whole_number(word) for word in words[:2]]
    if len(words) not in (2, 3) or counts[0] is None or counts[1] is None:
        raise InputError(f"line {number}", "cannot read the sizes", "Write p cnf VARIABLES CLAUSES")
    check_counts(f"line {number}", variables=counts[0], constraints=counts[1])
    return _Header(number, kind.startswith("w"), counts[0], counts[1], words[2] if words[2:] else None)


def _has_weights_after_x(source: Source, header: _Header | None) -> bool:
    """Whether clauses are written as `x 9 1 2 0`. Only a header can tell that weight from a literal."""
    if _WEIGHT_BEFORE.search(source.text):
        return False
    if not (header.weighted if header else _named_kind(source) == "wcnf" or _HARD_FIRST.search(source.text)):
        return False
    number = next((number for number, line in _lines(source) if _WEIGHT_AFTER.match(line)), None)
    if number and not header and source.reading.format != "wcnf":
        remedy = "Add a first line p wcnf VARIABLES CLAUSES for weights, or p cnf VARIABLES CLAUSES"
        raise InputError(f"line {number}", "the number after x could be a weight or a literal", remedy)
    return number is not None


def _named_kind(source: Source) -> str:
    """By `--format`, or else by the suffix."""
    given = source.reading.format
    return given if given in ("cnf", "wcnf") else source.path.suffix.lower().removeprefix(".")


def _all_have_weights(source: Source) -> bool:
    """For a file without a header, whose clauses or suffix must show it."""
    if source.reading.format in ("cnf", "wcnf"):
        return source.reading.format == "wcnf"
    if _HARD_FIRST.search(source.text):
        return True
    if _X_FIRST.search(source.text):
        return False
    if _WEIGHT_BEFORE.search(source.text) or _named_kind(source) == "wcnf":
        return True
    firsts = [(number, words[0]) for number, line in _lines(source) if len(words := line.split()) > 1]
    if any(is_number(word) and not _LITERAL.fullmatch(word) for _, word in firsts):
        return True
    if not firsts or _named_kind(source) == "cnf" or any(word.startswith("-") for _, word in firsts):
        return False
    cause = "the first number of each clause could be a weight or a literal"
    raise InputError(f"line {firsts[0][0]}", cause, "Say which with --format wcnf or cnf")


def _skip_titles(source: Source, lines: Iterator[tuple[int, str]], header_line: int) -> None:
    for number, line in lines:
        if number == header_line:
            return
        if line.split()[-1] == "0":
            raise InputError(f"line {number}", "this clause is above the header", "Move it below")
        source.note_title(number, line)


def _ended_by_zero(lines: Iterator[tuple[int, str]], *, weighted: bool) -> Iterator[tuple[int, list[str]]]:
    """The words of each clause, and the line that it starts on. A first word of 0 is a weight."""
    start, words = 0, list[str]()
    for number, line in lines:
        parts = re.sub(r"\s(#|c\s).*", "", line.lower()).replace("x", " x ").split()
        for place, word in enumerate(parts):
            start = start if words else number
            following = parts[place + 1 : place + 2]
            is_weight = not words and (following == ["x"] or (weighted and bool(following)))
            if word == "0" and not is_weight:
                yield start, words
                words = []
            elif word == "x" and (len(words) > 1 or "x" in words):
                raise InputError(f"line {start}", "the clause does not end in 0", "Add the 0")
            else:
                words.append(word)
    if words:
        raise InputError(
            f"line {start}", "the clause does not end in 0", "Add it, or check that the file is whole"
        )


def _clause(number: int, words: list[str], header: _Header | None, *, weighted: bool) -> _Clause:
    place, is_xor = f"line {number}", "x" in words
    if not is_xor and (wrong := [word for word in words[:1] if word != _HARD and not is_number(word)]):
        raise InputError(place, f"{quoted(wrong[0])} is not part of a clause", "Start a comment with c")
    if weighted and words[:1] in ([], ["x"]):
        cause = (
            f"the {'header promises' if header else 'other clauses have'} weights, and this clause shows none"
        )
        remedy = "Write every clause as in 5 x1 -2 3 0, or every one as in x 5 1 -2 3 0"
        raise InputError(place, cause, remedy if is_xor else "Write it as in 5 1 -2 3 0")
    has_weight = words[0] != "x" if is_xor else weighted or words[:1] == [_HARD]
    weight, rest = (words[0], words[1:]) if has_weight else ("1", words)
    literals = rest[1:] if is_xor else rest
    for word in literals:
        if not _LITERAL.fullmatch(word) or not int(word):
            raise InputError(place, f"{quoted(word)} is not a literal", "Number the variables from 1")
        if header and abs(int(word)) > header.variables:
            cause = f"there is no variable {abs(int(word)):,}, as the header declares {header.variables:,}"
            raise InputError(place, cause, "Correct one of them")
        if abs(int(word)) > MOST_VARIABLES:
            check_counts(place, variables=abs(int(word)))
    return _Clause(number, weight, list(map(int, literals)), is_xor)


def _check_against(source: Source, header: _Header | None, clauses: list[_Clause]) -> None:
    """Some programs leave XOR clauses out of the count, but too few is the sign of a file cut short."""
    if header and len(clauses) < header.clauses:
        cause = f"it declares {header.clauses:,} clauses, and {len(clauses):,} follow"
        raise InputError(f"line {header.line}", cause, "Correct the count, or check that the file is whole")
    if not clauses:
        raise InputError("line 1", "the file has no clause", "Give some, as in 1 -2 3 0")
    if header and len(clauses) > header.clauses:
        source.notes.append(
            f"The header declares {header.clauses:,} clauses. All {len(clauses):,} were read."
        )

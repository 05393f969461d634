"""The LP format of CPLEX, which Gurobi, HiGHS, GLPK, SCIP, PuLP, Pyomo and dimod write too.

dimod has a reader for it. That one gives no line for a fault, refuses names such as x[0], and passes over SOS
sections and a misspelt `Maximize` in silence.
"""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...compiler.errors import InputError
from ...problems.models.draft import Condition, Draft
from .expressions import Parser, Token, terms_of, token_pattern, tokens_of
from .relations import Declarations, note_strict, read_condition, without_label
from .source import Source, quoted

SENSE = r"(?:min|max)(?:imi[sz]e|imum)?"

_LETTER = r"(?:(?!!=|,\s|,$)[^\s\-+*^<>=:\[\]\\])"
_TOKEN = token_pattern(rf"(?![.,;/()]){_LETTER}(?:{_LETTER}|\[[^\s\[\]]*\])*")
_SUBJECT_TO = r"subject\s*to|such\s+that|s\.t\.?|st\.?"
_SECTIONS = {
    "objective": SENSE,
    "unread": r"semi-?continuous|semis?|sos[12]?|general\s+constraints?|gen(?:eral)?\s*cons|pwl(?:obj)?",
    "constraints": rf"{_SUBJECT_TO}|constraints|lazy\s+constraints|user\s+cuts",
    "bounds": r"bounds?",
    "binaries": r"binary|binaries|bin",
    "integers": r"generals?|gen|integers?|int",
    "end": r"end",
}
_KEYWORD = re.compile(
    r"\s*(?:{})(?::\s*$|(?=\s|$))".format(
        "|".join(f"(?P<{key}>{words})" for key, words in _SECTIONS.items())
    ),
    re.IGNORECASE,
)
_OPENING = re.compile(rf"\s*(?P<objective>{SENSE})(?:\s*:|(?=\s|$))", re.IGNORECASE)
_COMMENT = re.compile(r"\\.*|^\s*(?:#\s|//|```).*")
_STARTS = re.compile(rf"^[ \t]*(?:{SENSE}(?![^\s:])|subject[ \t]+to\b)", re.IGNORECASE | re.MULTILINE)
_GOES_ON = re.compile(
    rf"^[ \t]*(?:(?:end|bounds|binary|binaries|generals?):?[ \t]*(?:\\.*)?$"
    rf"|(?:{_SUBJECT_TO})(?![^\s:]).*\n?.*[<>=])",
    re.IGNORECASE | re.MULTILINE,
)
_NAMELESS = re.compile(r"obj(?:ective)?[0-9_]*|[a-z]?[0-9]*", re.IGNORECASE)


class _Section(NamedTuple):
    kind: str
    keyword: Token
    tokens: list[Token]


def is_lp(source: Source) -> bool:
    """Whether an objective or constraints open near the top, and another of the format's keywords follows."""
    start = _STARTS.search("\n".join(source.head))
    return bool(start and _GOES_ON.search(source.text))


def read_lp(source: Source) -> Draft:
    sections = _sections(source)
    parser = Parser()
    declarations = Declarations(parser)
    conditions: list[Condition] = []
    objectives = [section for section in sections if section.kind == "objective"]
    label, tokens = without_label(_objective(objectives))
    objective = tuple((tokens[0].place, term) for term in terms_of(parser.polynomial(tokens)))
    for kind, keyword, tokens in sections:
        if kind == "constraints":
            conditions += (read_condition(parser, statement) for statement in _statements(tokens))
        elif kind == "bounds":
            _read_bounds(declarations, tokens)
        elif kind in ("binaries", "integers"):
            declarations.declare([one for one in tokens if one.text != ","], binary=kind == "binaries")
        elif kind == "unread" and tokens:
            cause = f"the section {quoted(keyword.text)} is not read"
            raise keyword.refusal(cause, "Write its conditions with binary variables and linear constraints")
    note_strict(source, (token for section in sections for token in section.tokens))
    unit = label if label and not _NAMELESS.fullmatch(label) else Draft.unit
    maximise = any(section.keyword.text.lower().startswith("max") for section in objectives)
    return Draft(declarations.variables(), objective, tuple(conditions), unit, maximise)


def _sections(source: Source) -> list[_Section]:
    sections: list[_Section] = []
    names: set[str] = set()
    number = 1
    for number, whole in source.lines():
        line = _COMMENT.sub("", whole)
        if sections and sections[-1].kind == "end":
            _check_after_end(number, line)
            continue
        if found := _keyword(line, names) if sections else _first_keyword(line):
            kind = str(found.lastgroup)
            sections.append(_Section(kind, Token("name", found[kind], number), []))
            line = line[found.end() :]
        if sections:
            sections[-1].tokens.extend(tokens := list(tokens_of(number, line, _TOKEN)))
            names.update(token.text for token in tokens)
        elif line.strip():
            _skip_title(source, number, line)
    if not sections:
        raise InputError("line 1", "no line opens the objective", "Start with Minimize or Maximize")
    if sections[-1].kind != "end":
        raise InputError(f"line {number}", "no End follows", "Add it, or check that the file is whole")
    return sections


def _first_keyword(line: str) -> re.Match[str] | None:
    """A title may start with the same word, as in "Maximum coverage"."""
    if opening := _OPENING.match(line):
        is_title = opening["objective"].lower().endswith("mum") and re.fullmatch(
            r"[^:+*]+", line[opening.end() :]
        )
        return None if is_title else opening
    found = _KEYWORD.match(line)
    return found if found and found.lastgroup == "constraints" else None


def _keyword(line: str, names: set[str]) -> re.Match[str] | None:
    """A variable may be called bin, end or max. Then it is indented, or an operator follows it."""
    if (found := _KEYWORD.match(line)) is None:
        return None
    word, rest = found[str(found.lastgroup)], line[found.end() :].strip()
    if word in names and line[0].isspace():
        return None
    operators = ":<>=*^" if found.lastgroup == "constraints" else ":<>=*^+-"
    return None if rest[:1] and (rest[0] in operators or rest.lower() == "free") else found


def _skip_title(source: Source, number: int, line: str) -> None:
    if re.search(r"[<>+*]", line):
        cause = "no section has opened above this line"
        raise InputError(f"line {number}", cause, "Start with Minimize or Maximize, or a comment with \\")
    source.note_title(number, line)


def _check_after_end(number: int, line: str) -> None:
    if _KEYWORD.match(line) or re.search("[<>=]", line):
        raise InputError(f"line {number}", "this stands below End", "Move End to the last line")


def _objective(sections: list[_Section]) -> list[Token]:
    if not sections:
        return []
    tokens = sections[0].tokens
    if len(sections) > 1 or [one.text.lower() for one in tokens[:2]] == ["multi", "-"]:
        raise sections[-1].keyword.refusal(
            "there are several objectives", "Give one, such as their weighted sum"
        )
    for token, following in itertools.zip_longest(tokens, tokens[1:]):
        if token.text == "]" and (following is None or following.text != "/"):
            cause = "solvers differ on whether the objective's [ ] is halved"
            raise token.refusal(cause, "Write [ ... ] / 2, with the coefficients doubled")
    return tokens


def _statements(tokens: Sequence[Token]) -> Iterator[list[Token]]:
    """A constraint ends before the next label, or with the line that completes its right side."""
    lines_with_relation = {token.line for token in tokens if token.kind == "relation"}
    statement: list[Token] = []
    relation = None  # the place of the statement's last one
    for token, following in itertools.zip_longest(tokens, tokens[1:]):
        is_label = following is not None and following.text == ":"
        is_complete = relation is not None and token.line > statement[-1].line and statement[-1].ends_a_value
        if statement and (
            is_label
            or (
                is_complete
                and not _goes_on(statement, relation or 0, token, token.line in lines_with_relation)
            )
        ):
            yield statement
            statement, relation = [], None
        if token.kind == "relation":
            relation = len(statement)
        statement.append(token)
    if statement:
        yield statement


def _goes_on(statement: list[Token], relation: int, start: Token, has_relation: bool) -> bool:
    """Whether the line that begins with `start`, and may have a relation, belongs to a complete statement."""
    left, right = without_label(statement[:relation])[1], statement[relation + 1 :]
    if not _has_variable(right):
        return False
    if not _has_variable(left):  # the sum of a range, or of a constraint that is written backwards
        return start.is_sign or start.kind == "relation"
    return start.is_sign and not has_relation


def _has_variable(side: Sequence[Token]) -> bool:
    return any(token.kind == "name" and token.text.lower() not in ("inf", "infinity") for token in side)


def _read_bounds(declarations: Declarations, tokens: Sequence[Token]) -> None:
    for _, on_line in itertools.groupby(tokens, lambda token: token.line):
        statement = list(on_line)
        if len(statement) == 2 and statement[0].kind == "name" and statement[1].text.lower() == "free":
            declarations.free(statement[0])
        else:
            declarations.bound(statement)

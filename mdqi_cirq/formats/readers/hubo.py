"""A polynomial of any order on bits or spins: as a formula, a list of terms, or a printed dict."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import Literal, NamedTuple

from ...compiler.errors import InputError
from ...problems.models.draft import Draft, Variable, in_name_order
from ...problems.models.model import Term
from .expressions import NUMBER, Parser, Token, terms_of, token_pattern, tokens_of
from .lp import SENSE
from .numbers import is_number, read_numbers, whole_number
from .settings import declared_domain, read_objective
from .source import Source, is_comment, quoted
from .table import Record, Table

_NAME = r"[^\W0-9]\w*(?:\[[\w, ]*\])*"
_TOKEN = token_pattern(_NAME)
_OPENING = re.compile(
    rf"\s*(?:(?P<sense>{SENSE})(?:\s*:|(?=\s|$)))?\s*(?:\w+(?:\([\w\s,.]*\))?\s*[=:])?", re.IGNORECASE
)
_ROW_END = re.compile(r'[,;|"]\s*[^\W0-9][^\]]*$|(?:[,;|"]\s*|\w\s+-?)[0-9.]+"?$')
_OPERATOR = re.compile(
    r"[\w)\]]\s*[*·×⋅]\s*[\w(~]|[\w)\]] \+ [\w(~]|^\s*[-+] [\w(~]"
    rf"|^\s*[-+]?{NUMBER}(?: ?x[0-9]+)++(?:$|\s*[-+])"
)
_GOAL = re.compile(rf"\s*{SENSE}\s*:\s*[-+(~\w]", re.IGNORECASE)
_DICT = re.compile(r"""\s*(?:\w+\s*=\s*)?\{\s*["']?(?:\(|frozenset\()""")
_ENTRY = re.compile(
    r"""\s*["']?(?:frozenset)?\(\{?(?P<names>[^(){}]*)\}?\)["']?\s*:\s*"""
    rf"""["']?(?:np\.\w+\()?(?P<value>[-+]?{NUMBER})\)?["']?\s*(?:,|(?=\}}))"""
)
_BITS_NOTE = "Each variable is 0 or 1. For spins, add the line # vartype=SPIN."
_FUNCTIONS = ("abs", "exp", "log", "sqrt", "sin", "cos", "sum", "min", "max")
_FIRST_COLUMN = re.compile(r"coeff?\w*|weight|value|bias")


class _Listed(NamedTuple):
    line: int
    names: list[str]
    coefficient: str


def is_printed_dict(source: Source) -> bool:
    return bool(_DICT.match("\n".join(source.head[:3])))


def is_formula(source: Source) -> bool:
    """Whether the lines at the top, below any titles, often multiply or add, and none is a table's row."""
    if len(source.head) == 1 and _GOAL.match(source.head[0]):
        return True
    lines = [_without_opening(_without_remark(line)) for line in source.head]
    formula = list(itertools.dropwhile(lambda line: not _OPERATOR.search(line), lines))
    count = sum(bool(_OPERATOR.search(line)) for line in formula)
    return count > 0 and 3 * count >= len(formula) and not any(map(_ROW_END.search, formula))


def read_hubo(table: Table) -> Draft:
    is_spin = declared_domain(table.source) == "spin"
    (scale, offset, goal), table = read_objective(table)
    source, parser = table.source, Parser(adjacent_names_multiply=True, tilde_negates=not is_spin)
    if is_printed_dict(source):
        terms = _of_list(table, parser, list(_entries(source)))
    elif is_formula(source) or not _has_listed_terms(table):
        sense, terms = _of_formula(source, parser)
        goal = sense or goal
    else:
        terms = _of_list(table, parser, _rows(table))
    scaled = ((place, Term(scale * term.coefficient, term.literals)) for place, term in terms)
    objective = (("line 1", Term(scale * offset, ())), *scaled)
    kind: Literal["spin", "integer"] = "spin" if is_spin else "integer"
    variables = tuple(Variable(name, place, kind) for name, place in parser.places.items())
    unit = "energy" if is_spin else Draft.unit
    source.notes.insert(0, "Each variable is +1 or -1." if is_spin else _BITS_NOTE)
    return in_name_order(Draft(variables, objective, unit=unit, maximise=goal == "max"))


def _without_remark(line: str) -> str:
    return line.partition("#")[0].rstrip(" \t\\")


def _without_opening(line: str) -> str:
    return _OPENING.sub("", line, count=1)


def _of_formula(source: Source, parser: Parser) -> tuple[str | None, list[tuple[str, Term]]]:
    """With the goal, if the formula opens with one."""
    lines = [(number, _without_remark(line)) for number, line in source.content()]
    words = Counter(word for _, line in lines for word in set(re.findall(r"[^\W0-9]\w*", line)))
    while len(lines) > 1 and _is_title(lines[0][1], words):
        source.note_title(*lines.pop(0))
    sense = None
    tokens: list[Token] = []
    for number, line in lines:
        if not tokens and (opening := _OPENING.match(line)):
            sense = opening["sense"][:3].lower() if opening["sense"] else sense
            line = line[opening.end() :]
        tokens += tokens_of(number, line.removesuffix(";"), _TOKEN)
    _refuse_functions(tokens)
    _refuse_run_together(tokens)
    parts = ((part[0].place, terms_of(parser.polynomial(part))) for part in _at_line_breaks(tokens))
    return sense, [(place, term) for place, terms in parts for term in terms]


def _is_title(line: str, words: Counter[str]) -> bool:
    """Whether it has no operator, and a long word that no other line has."""
    if re.search(r"[+*^=]", line) or re.match(rf"\s*(?:[-0-9]|{SENSE}\b)", line, re.IGNORECASE):
        return False
    return any(words[word] == 1 for word in re.findall(r"\b[^\W0-9_]{4,}\b", line))


def _refuse_functions(tokens: list[Token]) -> None:
    """Else sin(x) would pass for a product with a variable called sin, and x(1) for x times 1."""
    for name, bracket, _, after in zip(tokens, tokens[1:], tokens[2:], tokens[3:], strict=False):
        if (
            name.kind == "name"
            and bracket.text == "("
            and (name.text.lower() in _FUNCTIONS or after.text == ")")
        ):
            cause = f"{quoted(name.text + '(')} starts a function or an index"
            raise name.refusal(cause, "Write only sums and products, with names such as x1 or x[1]")


def _refuse_run_together(tokens: list[Token]) -> None:
    """In 2xy + x - y or 3x1x2, a reader sees products."""
    names = {token.text: token for token in reversed(tokens) if token.kind == "name"}
    for text, token in reversed(names.items()):
        parts = re.findall(r"[^\W0-9_][0-9_]*", text)
        is_indexed = len({part[0] for part in parts}) == 1 and all(part[-1].isdigit() for part in parts)
        if len(parts) > 1 and "".join(parts) == text and (is_indexed or all(part in names for part in parts)):
            cause = f"{quoted(text)} could be one variable or a product"
            raise token.refusal(cause, "Put * between the factors, or rename the variable")


def _at_line_breaks(tokens: list[Token]) -> Iterator[list[Token]]:
    """A line that ends in a value, outside brackets, ends a term, unless the next one multiplies it."""
    start = depth = 0
    for place, (token, following) in enumerate(itertools.pairwise(tokens), 1):
        depth += (token.text in ("(", "[")) - (token.text in (")", "]"))
        is_break = following.line > token.line and token.ends_a_value and depth == 0
        if is_break and following.text not in ("*", "/", "^", "**"):
            yield tokens[start:place]
            start = place
    if tokens:
        yield tokens[start:]


def _entries(source: Source) -> Iterator[_Listed]:
    text = "\n".join("" if is_comment(line) else line for line in source.text.split("\n"))
    at = text.index("{") + 1
    line = text.count("\n", 0, at) + 1
    while entry := _ENTRY.match(text, at):
        names = [name.strip().strip("'\"") for name in entry["names"].split(",") if name.strip()]
        yield _Listed(line + text.count("\n", at, entry.start("names")), names, entry["value"])
        line += text.count("\n", at, entry.end())
        at = entry.end()
    if text[at:].strip() != "}":
        line += text.count("\n", at, len(text) - len(text[at:].lstrip()))
        raise InputError(
            f"line {line}", "cannot read this entry, or the dict's end", "Write it as in (0, 1, 2): -1.5"
        )


def _has_listed_terms(table: Table) -> bool:
    return bool(table.sample) and (is_number(table.sample[-1].cells[-1]) or _has_first_column(table.sample))


def _has_first_column(records: list[Record]) -> bool:
    """Whether a header puts the coefficients first."""
    return any(record.places(_FIRST_COLUMN) == [0] and len(record.cells) > 1 for record in records[:10])


def _rows(table: Table) -> list[_Listed]:
    """Each line has the variables, and then the coefficient."""
    source, records = table.source, table.records()
    column = 0 if _has_first_column(records) else -1
    while not is_number(records[0].cells[column]) and len(records) > 1:
        source.note_title(records[0].line, records.pop(0).text)
    if _is_size_line(records):
        source.notes.append(f"Line {records.pop(0).line} was taken for the numbers of variables and terms.")
    source.notes.append(f"Each line is a term, with its coefficient {'last' if column else 'first'}.")
    return [_row(record, column) for record in records]


def _is_size_line(records: list[Record]) -> bool:
    sizes = [whole_number(cell) for cell in records[0].cells]
    names = {name for record in records[1:] for name in record.cells[:-1] if name}
    return len(sizes) == 2 and sizes[1] == len(records) - 1 and (sizes[0] or 0) >= len(names) > 0


def _row(record: Record, column: int) -> _Listed:
    cells = list(record.cells)
    coefficient = cells.pop(column)
    names = []
    for cell in filter(None, cells):
        if is_number(cell) and whole_number(cell) is None:
            remedy = "Put the coefficient last, or start a header with the word coefficient"
            raise record.refusal(f"{quoted(cell)} cannot be a variable", remedy)
        names += [str(whole_number(cell))] if is_number(cell) else re.findall(r"[^\s,*()']+", cell)
    return _Listed(record.line, names, coefficient)


def _of_list(table: Table, parser: Parser, listed: list[_Listed]) -> list[tuple[str, Term]]:
    cells = [one.coefficient for one in listed]
    values = read_numbers(table.source, cells, lambda index: listed[index].line, semicolons=table.semicolons)
    return [
        (f"line {line}", Term(value, tuple(parser.number_of(Token("name", name, line)) for name in names)))
        for (line, names, _), value in zip(listed, values.tolist(), strict=True)
    ]

"""A polynomial of any order on bits or spins: as a formula, a list of terms, or a printed dict."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import Literal

from ...compiler.errors import InputError
from ...problems.models.draft import Draft, Variable, in_name_order
from ...problems.models.model import Term
from .expressions import NUMBER, Parser, Token, terms_of, token_pattern, tokens_of
from .lp import SENSE
from .numbers import read_numbers
from .settings import declared_domain, read_objective
from .source import Source, quoted
from .table import Table
from .term_lists import Listed, dict_entries, is_printed_dict, is_term_table, table_rows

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
_SUM = re.compile(r"^[^,;|]*\*[^,;|]*[-+][^,;|]*\s-[0-9.]+$")  # as in a*b +c -3, which ends as a row does
_GOAL = re.compile(rf"\s*{SENSE}\s*:\s*[-+(~\w]", re.IGNORECASE)
_SPIN_WORD = re.compile(r"\b(?:ising|spins?)\b", re.IGNORECASE)
_SPIN_NAME = re.compile(r"(?:[sz\u03c3]|sigma)_?\[?[0-9]+\]?", re.IGNORECASE)
_BITS_NOTE = "Each variable is 0 or 1. For spins, add the line # vartype=SPIN."
_FUNCTIONS = ("abs", "exp", "log", "sqrt", "sin", "cos", "sum", "min", "max")


def is_formula(source: Source) -> bool:
    """Whether the lines at the top, below any titles, often multiply or add, and none is a table's row."""
    if len(source.head) == 1 and _GOAL.match(source.head[0]):
        return True
    lines = [_without_opening(_without_remark(line)) for line in source.head]
    formula = list(itertools.dropwhile(lambda line: not _OPERATOR.search(line), lines))
    count = sum(bool(_OPERATOR.search(line)) for line in formula)
    rows = (line for line in formula if _ROW_END.search(line) and not _SUM.search(line))
    return count > 0 and 3 * count >= len(formula) and not any(rows)


def read_hubo(table: Table) -> Draft:
    domain = declared_domain(table.source)
    is_spin = domain == "spin"
    (scale, offset, goal), table = read_objective(table)
    source, parser = table.source, Parser(adjacent_names_multiply=True, tilde_negates=not is_spin)
    if is_printed_dict(source):
        terms = _of_list(table, parser, list(dict_entries(source)))
    elif is_formula(source) or not is_term_table(table):
        sense, terms = _of_formula(source, parser)
        goal = sense or goal
    else:
        terms = _of_list(table, parser, table_rows(table))
    if domain is None:
        _refuse_likely_spins(source, list(parser.numbers))
    scaled = ((place, Term(scale * term.coefficient, term.literals)) for place, term in terms)
    objective = (("line 1", Term(scale * offset, ())), *scaled)
    kind: Literal["spin", "integer"] = "spin" if is_spin else "integer"
    variables = tuple(Variable(name, place, kind) for name, place in parser.places.items())
    unit = "energy" if is_spin else Draft.unit
    source.notes.insert(0, "Each variable is +1 or -1." if is_spin else _BITS_NOTE)
    return in_name_order(Draft(variables, objective, unit=unit, maximise=goal == "max"))


def _refuse_likely_spins(source: Source, names: list[str]) -> None:
    """On bits, the same terms would be another model."""
    if word := _SPIN_WORD.search(source.text[:2000]):
        line, sign = source.text.count("\n", 0, word.start()) + 1, f"the word {word[0]}"
    elif names and all(map(_SPIN_NAME.fullmatch, names)):
        line, sign = 1, f"a name such as {quoted(names[0])}"
    else:
        return
    remedy = "Say which with a line # vartype=SPIN or # vartype=BINARY"
    raise InputError(f"line {line}", f"{sign} suggests spins, and not bits", remedy)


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


def _of_list(table: Table, parser: Parser, listed: list[Listed]) -> list[tuple[str, Term]]:
    cells = [one.coefficient for one in listed]
    values = read_numbers(table.source, cells, lambda index: listed[index].line, semicolons=table.semicolons)
    return [
        (f"line {line}", Term(value, tuple(parser.number_of(Token("name", name, line)) for name in names)))
        for (line, names, _), value in zip(listed, values.tolist(), strict=True)
    ]

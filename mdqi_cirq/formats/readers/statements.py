"""Two formats whose statements end in semicolons: OPB, for pseudo-Boolean models, and lp_solve's LP."""

import itertools
import re
from collections.abc import Iterator, Sequence

from ...compiler.errors import InputError
from ...problems.models.draft import Condition, Draft, Variable, in_name_order
from ...problems.models.model import Term
from .expressions import Parser, Token, terms_of, token_pattern, tokens_of
from .lp import SENSE
from .relations import Declarations, first_strict, is_one_variable, note_strict, read_condition, without_label
from .source import Source, quoted

_TOKEN = token_pattern(r"[^\W0-9](?:[\w.&#$%'@]|\[[^\s\[\]]*\])*")
_COMMENT = re.compile(r"/\*(?s:.*?)(?:\*/|\Z)|//.*|^[ \t]*(?:[*#]|```).*", re.MULTILINE)
_OBJECTIVE = re.compile(rf"^[ \t]*{SENSE}[ \t]*:", re.IGNORECASE | re.MULTILINE)
_DECLARATION = re.compile(r"^[ \t]*(?:int|bin|binary)[ \t]+[^\W0-9]", re.IGNORECASE | re.MULTILINE)
_CONSTRAINT_END = re.compile(r"[<>=][^;\n]*;")
_OPB_HEADER = re.compile(r"\s*\*\s*#variable=")
_OPB_CONSTRAINT = re.compile(
    r"^(?:[ \t]*[-+]?[0-9]++(?:[ \t]*~?x[0-9]++)++)++[ \t]*[<>]?=[^;\n]*;", re.MULTILINE
)
_UNREAD = ("sec", "sin", "sos", "sos1", "sos2")


def statement_format(source: Source) -> str | None:
    """Either "opb" or "lp", if the text looks like one. Only in the first is every variable a bit."""
    suffix = source.path.suffix.lower()
    if _OPB_HEADER.match(source.text) or suffix in (".opb", ".wbo"):
        return "opb"
    start = "\n".join(source.head)
    if not _OBJECTIVE.search(start) and not _OPB_CONSTRAINT.search(start):
        return None
    if ";" in source.text and (_DECLARATION.search(source.text) or suffix == ".lp"):
        return "lp"
    if _OPB_CONSTRAINT.search(source.text):
        return "opb"
    return "lp" if _CONSTRAINT_END.search(source.text) else None


def read_opb(source: Source) -> Draft:
    parser = Parser(adjacent_names_multiply=True, numbers_start_terms=True, tilde_negates=True)
    maximise, objective, rest = _with_objective(source, parser)
    for first, *_ in rest:
        if first.text.lower() in ("soft", "["):
            raise first.refusal("soft constraints are not read", "Add their costs to the objective")
    if sign := first_strict(itertools.chain(*rest)):
        raise sign.refusal(f"OPB has no {sign.text}", f"Write {sign.text}=, with the bound that you mean")
    conditions = tuple(read_condition(parser, statement) for statement in rest)
    _check_count(source, len(conditions))
    variables = tuple(Variable(name, place) for name, place in parser.places.items())
    return in_name_order(Draft(variables, objective, conditions, maximise=maximise))


def read_lp_solve(source: Source) -> Draft:
    parser = Parser()
    maximise, objective, rest = _with_objective(source, parser)
    note_strict(source, itertools.chain(*rest))
    declarations = Declarations(parser)
    conditions: list[Condition] = []
    for statement in rest:
        if _is_declaration(statement):
            _declare(declarations, statement)
            continue
        condition = read_condition(parser, statement)
        is_named = without_label(statement)[0] is not None
        if is_one_variable(condition.terms) and not is_named and condition.low != condition.high:
            declarations.bound(statement)
        else:
            conditions.append(condition)
    return Draft(declarations.variables(), objective, tuple(conditions), maximise=maximise)


def _with_objective(
    source: Source, parser: Parser
) -> tuple[bool, tuple[tuple[str, Term], ...], list[list[Token]]]:
    """Whether to maximise, the objective's terms, and the other statements."""
    statements = list(_statements(source))
    senses = [re.fullmatch(SENSE, without_label(one)[0] or "", re.IGNORECASE) for one in statements[:1]]
    if not any(senses):
        return False, (), statements
    (sense, _, *tokens), *rest = statements
    objective = tuple((sense.place, term) for term in terms_of(parser.polynomial(tokens)))
    return sense.text.lower().startswith("max"), objective, rest


def _statements(source: Source) -> Iterator[list[Token]]:
    text = _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), source.text)
    statement: list[Token] = []
    is_at_top = True
    for number, line in enumerate(text.split("\n"), 1):
        if (
            is_at_top
            and line.strip()
            and not re.search(rf"[+;<>=]|~x|\b{SENSE}\s*:|[0-9]\s+x[0-9]", line, re.I)
        ):
            source.note_title(number, line)
            continue
        is_at_top = is_at_top and not line.strip()
        for token in tokens_of(number, line, _TOKEN):
            if token.text != ";":
                statement.append(token)
            elif statement:
                yield statement
                statement = []
    if statement:
        raise statement[0].refusal(
            "the statement does not end in ;", "Add it, or check that the file is whole"
        )


def _check_count(source: Source, count: int) -> None:
    """Too few constraints are the sign of a file cut short."""
    declared = re.search(r"#constraint=\s*([0-9]{1,18})", source.text[:2000])
    if declared and int(declared[1]) > count:
        line = source.text.count("\n", 0, declared.start()) + 1
        cause = f"it declares {int(declared[1]):,} constraints, and {count:,} follow"
        raise InputError(f"line {line}", cause, "Correct the count, or check that the file is whole")


def _is_declaration(statement: Sequence[Token]) -> bool:
    is_keyword = statement[0].text.lower() in ("int", "bin", "binary", "free", *_UNREAD)
    return is_keyword and len(statement) > 1 and statement[1].kind == "name"


def _declare(declarations: Declarations, statement: Sequence[Token]) -> None:
    keyword, *names = [token for token in statement if token.text != ","]
    if (word := keyword.text.lower()) in _UNREAD:
        cause = f"the section {quoted(keyword.text)} is not read"
        raise keyword.refusal(cause, "Write its conditions with binary variables and linear constraints")
    if word == "free":
        for name in names:
            declarations.free(name)
    else:
        declarations.declare(names, binary=word != "int")

"""Input files of msolve, PHCpack and SymbolicData."""

import re

from eliminant.errors import InputError
from eliminant.problems.problem import Case, Problem, checked_characteristic
from eliminant.problems.source import Source
from eliminant.problems.syntax import Expression, Parser, parse, walk
from eliminant.problems.text_format import declared_names
from eliminant.problems.tokens import NAME

MSOLVE_HEADER = re.compile(
    rf"\s*({NAME}(?:[^\S\n]*,[^\S\n]*{NAME})*)[^\S\n]*,?[^\S\n]*\n\s*([0-9]{{1,30}})[^\S\n]*(?:\n|$)"
)
PHCPACK_HEADER = re.compile(r"\s*([0-9]{1,9})(?:[^\S\n]+([0-9]{1,9}))?[^\S\n]*\n(?=[^;]*;)")


def read_msolve(name: str, source: Source, header: re.Match[str]) -> Problem:
    """The variables, the characteristic, then polynomials separated by commas."""
    parser = Parser(source.between(header.end()), lines_matter=False)
    relations = [Expression(parser.relation(), source)]
    while parser.kind == ",":
        comma = parser.at
        parser.advance()
        if parser.kind != "end":
            relations.append(Expression(parser.relation(), source))
            # In a file with one polynomial a line, a comma inside a line is not a separator.
            parser.refuse_decimal_comma(comma, relations[-1].node.kind == "number" or ",\n" in source.text)
    if parser.kind in (":", ";"):
        parser.advance()
    parser.expect("end")
    case = Case(tuple(relations), declared_names(source, header[1], header.start(1)))
    return Problem(name, source, {"": case}, checked_characteristic(int(header[2]), source, header.start(2)))


def read_phcpack(name: str, source: Source, header: re.Match[str], plain: str) -> Problem:
    """A count, that many polynomials which end in semicolons, then free text."""
    relations, start = list[Expression](), header.end()
    for _ in range(int(header[1])):
        end = plain.find(";", start)
        if end < 0:
            raise source.error(
                f"the first line promises {header[1]} polynomials, but only {len(relations)} end in ';'", start
            )
        relations.append(parse(source.between(start, end)))
        start = end + 1
        if unit := next(
            (node for node in walk(relations[-1].node) if node.kind == "name" and node.value in "iI"), None
        ):
            raise source.error(
                f"'{unit.value}' is PHCpack's imaginary unit, and only rational coefficients are supported", unit.at
            )
    if extra := re.compile(r"\s*([^\n:;]+;)").match(plain, start):
        raise source.error(f"the first line promises {header[1]} polynomials, but there are more", extra.start(1))
    return Problem(name, source, {"": Case(tuple(relations))})


def read_symbolicdata(name: str, source: Source) -> Problem:
    from xml.etree import ElementTree

    if (at := source.text.find("<!ENTITY")) >= 0:
        raise source.error("XML entities are not accepted", at)
    try:
        root = ElementTree.fromstring(source.text.lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"{source.label} is not valid XML: {error}") from None
    texts = [element.text or "" for element in root.iterfind(".//{*}poly")]
    variables = root.findtext(".//{*}vars")
    if not texts or variables is None:
        raise source.error("a SymbolicData file needs <vars> and at least one <poly>")
    domain = (root.findtext(".//{*}basedomain") or "Z").strip()
    field = re.fullmatch(r"GF\(([0-9]{1,30})\)|Z|Q", domain)
    if not field:
        raise source.error(f"the base domain '{domain}' is not supported", source.text.find("<basedomain"))
    case = Case(
        tuple(parse(source.locate(text, f"polynomial {number}")) for number, text in enumerate(texts, 1)),
        declared_names(source, variables, source.text.find("<vars")),
        declared_names(source, root.findtext(".//{*}parameters") or "", source.text.find("<parameters")),
    )
    return Problem(name, source, {"": case}, checked_characteristic(int(field[1] or 0), source))

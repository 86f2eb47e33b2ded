"""Plain text: one equation a line, or a Mathematica or Maple list."""

import re
from collections import Counter

from eliminant.problems.problem import Case, Problem
from eliminant.problems.source import Source
from eliminant.problems.syntax import Expression, Node, Parser, walk
from eliminant.problems.tokens import canonical_name, without_comments

_DIRECTIVE = re.compile(r"^[^\S\n]*(variables|parameters)[^\S\n]*:(?!=)(.*)", re.MULTILINE | re.IGNORECASE)
_PROSE = re.compile(r"^[^\S\n]*([^\W\d_]{2,}(?:[^\S\n]+[^\W\d_]+)*)[^\S\n]*[:.]?[^\S\n]*$", re.MULTILINE)
# A line of names above a lone number is the header of an msolve file, and a lone number on top that of PHCpack.
_HEADER = re.compile(r"(?:\A\s*(?=[1-9])|^[\w,; \t]+\n\s*)(\d+)[ \t,;]*\n\s*\S", re.MULTILINE)


def declared_names(source: Source, text: str, at: int) -> tuple[str, ...]:
    names = tuple(canonical_name(name) for name in re.findall(r"[^\s,]+", text))
    for name in names:
        if not name.isidentifier() or names.count(name) > 1:
            raise source.error(f"'{name}' is {'repeated' if name.isidentifier() else 'not a valid name'}", at)
    return names


def read_text(name: str, source: Source) -> Problem:
    plain = without_comments(source.text)
    declared: dict[str, tuple[str, ...]] = {}
    text = source.text
    for match in _DIRECTIVE.finditer(plain):
        if match[1].lower() in declared:
            raise source.error(f"'{match[1]}:' is given twice", match.start(1))
        declared[match[1].lower()] = declared_names(source, match[2], match.start(2))
        text, plain = (part[: match.start()] + " " * len(match[0]) + part[match.end() :] for part in (text, plain))
    if both := set(declared.get("variables", ())) & set(declared.get("parameters", ())):
        raise source.error(f"'{min(both)}' is both a variable and a parameter")
    if header := _HEADER.search(plain):
        raise source.error(
            "a number alone on a line is ambiguous. In an msolve file it follows the first line, which lists the "
            "variables with commas; in a PHCpack file it counts the polynomials, which each end in ';'",
            header.start(1),
        )
    body = Source(source.label, text)
    nodes = _statements(body, plain)
    if "variables" not in declared:
        _refuse_prose(body, plain, nodes)
    case = Case(
        tuple(Expression(node, body) for node in nodes), declared.get("variables"), declared.get("parameters", ())
    )
    return Problem(name, source, {"": case})


def _statements(source: Source, plain: str) -> list[Node]:
    parser = Parser(source, lines_matter=True)
    terminated = re.search(r"[;,][^\S\n]*$", plain, re.MULTILINE)
    nodes: list[Node] = []
    comma = None
    while parser.kind != "end":
        if parser.kind in (",", ";", ":", "newline"):
            comma = parser.at if parser.kind == "," else None
            parser.advance()
            continue
        if parser.previous == "newline" and (parser.kind == "+" or (parser.kind == "-" and terminated)):
            raise source.error(
                "it is ambiguous whether this continues the line above. To continue, end that line with the "
                "operator; to start a new equation, end it with ';'",
                parser.at,
            )
        node = parser.relation()
        if comma is not None:
            parser.refuse_decimal_comma(comma, True)
        if node.kind == "name" and parser.kind in (":=", ":"):
            continue_after_label = parser.kind == ":=" or plain[parser.at + 1 :].split("\n", 1)[0].strip()
            if continue_after_label:
                parser.advance()
                node = parser.relation()
        if node.kind == "relation" and node.children[0].kind == "name" and node.children[1].kind == "list":
            node = node.children[1]
        nodes += node.children if node.kind == "list" else [node]
        if parser.kind not in (",", ";", ":", "newline", "end"):
            raise parser.unexpected("an operator or the end of the equation")
    if not nodes:
        raise source.error("there are no equations")
    return nodes


def _refuse_prose(source: Source, plain: str, nodes: list[Node]) -> None:
    """A title would read as a product of symbols. It shows itself by words that no equation uses."""
    lines = list(_PROSE.finditer(plain))
    uses = Counter(node.value for root in nodes for node in walk(root) if node.kind == "name") if lines else Counter()
    for line in lines:
        if any(len(word) > 2 and uses[word] == 1 for word in line[1].split()):
            raise source.error("this looks like words, not an equation; start a comment with '#'", line.start(1))

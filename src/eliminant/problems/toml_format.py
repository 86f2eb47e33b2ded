"""The product's own problem file. docs/problem-files.md describes it."""

import difflib
import re
import tomllib
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from flint import fmpq

from eliminant.errors import InputError
from eliminant.problems.claim import KINDS, Claim
from eliminant.problems.derivation import DERIVATIONS
from eliminant.problems.problem import Case, Problem, checked_characteristic, exact_number
from eliminant.problems.source import Source
from eliminant.problems.syntax import Expression, parse
from eliminant.problems.tokens import canonical_name

FORMAT = 1

_CASE_KEYS = ("title", "variables", "parameters", "equations", "inequalities", "set")
_PROBLEM_KEYS = (
    *_CASE_KEYS,
    *("format", "name", "characteristic", "symbols", "published_time"),
    *("sources", "definitions", "cases", "default_cases", "claims"),
)
_CLAIM_KEYS = (
    *("id", "kind", "source", "where", "statement", "case", "set", "computed", "printed", "correction", "up_to"),
    *("replace", "garbled", "slow", "parameter", "holds", "samples", "tolerance"),
)
_TYPE_NAMES = {str: "text in quotes", list: "a list in [ ]", dict: "a table", int: "an integer", bool: "true or false"}


class _Decimal(str):
    """A TOML float, kept as it was written so that it can be read exactly."""


class _Table:
    """A TOML table whose errors point into the file."""

    def __init__(self, data: Any, source: Source, description: str, keys: Iterable[str] | None = None) -> None:
        self.data, self.source, self.description = data, source, description
        if not isinstance(data, dict):
            raise source.error(f"{description} must be a table")
        for key in data if keys is not None else ():
            if key not in (allowed := list(keys or ())):
                guess = difflib.get_close_matches(key.lower(), allowed, 1)
                advice = f"did you mean '{guess[0]}'?" if guess else f"the keys are {', '.join(allowed)}"
                raise self.error(key, f"unknown key '{key}' in {description}; {advice}")

    def error(self, key: str, message: str) -> InputError:
        found = re.compile(rf"(?<![\w-]){re.escape(key)}[\"']?\s*[=\].]").search(self.source.text, self.source.start)
        return self.source.error(message, found.start() if found else None)

    def get(self, key: str, kind: type, default: Any) -> Any:
        value = self.data.get(key, default)
        if key in self.data and type(value) is not kind:
            raise self.error(key, f"'{key}' must be {_TYPE_NAMES[kind]}")
        return value

    def choice(self, key: str, choices: Iterable[str], default: str = "") -> str:
        value: str = self.get(key, str, default)
        if key in self.data and value not in choices:
            raise self.error(key, f"'{key}' must be one of: {', '.join(filter(None, choices)) or '(none defined)'}")
        return value

    def table(self, key: str) -> "_Table":
        return _Table(self.get(key, dict, {}), self.source, f"'{key}'")

    def texts(self, key: str) -> list[str]:
        items: list[str] = self.get(key, list, [])
        if any(type(item) is not str for item in items):
            raise self.error(key, f"each entry of '{key}' must be text in quotes")
        return items

    def names(self, key: str) -> tuple[str, ...]:
        names = tuple(canonical_name(name.strip()) for name in self.texts(key))
        for name in names:
            if not name.isidentifier() or names.count(name) > 1:
                raise self.error(
                    key, f"'{name}' in '{key}' is {'repeated' if name.isidentifier() else 'not a valid name'}"
                )
        return names

    def formula(self, key: str) -> Source:
        value = self.data[key]
        if isinstance(value, bool | dict):
            raise self.error(key, f"'{key}' must be text in quotes or a number")
        return self.source.locate(str(value), f"'{key}' of {self.description}")

    def numbers(self) -> dict[str, fmpq]:
        return {
            canonical_name(name): exact_number(value, f"{self.source.label}, the value of {name}")
            for name, value in self.data.items()
        }


def read_toml(name: str, source: Source) -> Problem:
    if undecodable := re.search("^[^#\n]*\ufffd", source.text, re.MULTILINE):
        raise source.error("this is not valid UTF-8 or UTF-16; save the file as UTF-8", undecodable.end() - 1)
    try:
        data = tomllib.loads(source.text, parse_float=lambda text: _Decimal(text.replace("_", "")))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source.label} is not valid TOML: {error}") from None
    if type(version := data.get("format", FORMAT)) is int and version > FORMAT:
        raise InputError(
            f"{source.label} has format {version}, and this release reads up to {FORMAT}; upgrade eliminant"
        )
    top = _Table(data, source, "the file", _PROBLEM_KEYS)
    top.get("format", int, FORMAT)
    cases = {"": _case(top, Case(()))}
    for key, table in top.table("cases").data.items():
        cases[key] = _case(_Table(table, source, f"case '{key}'", _CASE_KEYS), cases[""])
    if not any(case.relations for case in cases.values()) and "claims" not in data:
        raise source.error("the file has no 'equations' or 'inequalities'")
    sources, definitions, defaults = top.table("sources"), top.table("definitions"), top.table("default_cases")
    references = {key: sources.get(key, str, "") for key in sources.data}
    if misplaced := next((key for key in [*definitions.data, *references] if key in _PROBLEM_KEYS), None):
        raise top.error(misplaced, f"'{misplaced}' belongs at the top of the file, before the first [table]")
    return Problem(
        name=top.get("name", str, name),
        source=source,
        cases=cases,
        characteristic=checked_characteristic(
            top.get("characteristic", int, 0), source, source.text.find("characteristic")
        ),
        title=cases[""].title,
        references=references,
        definitions={canonical_name(key): parse(definitions.formula(key)) for key in definitions.data},
        symbols=top.names("symbols"),
        default_cases={command: defaults.choice(command, cases) for command in defaults.data},
        claims=_claims(top, cases, references),
        published_time=top.get("published_time", str, ""),
        functions=DERIVATIONS,
    )


def _case(table: _Table, parent: Case) -> Case:
    """A case inherits what it does not state. Stating equations or inequalities replaces both."""
    relations: list[Expression] = []
    for key in ("equations", "inequalities"):
        for number, text in enumerate(table.texts(key), 1):
            relations.append(parse(table.source.locate(text, f"entry {number} of '{key}'")))
            node, source = relations[-1]
            if key == "inequalities" and (node.kind != "relation" or "=" in node.value):
                raise source.error("an inequality needs < or >")
    case = replace(
        parent,
        title=table.get("title", str, ""),
        relations=tuple(relations) or parent.relations,
        variables=table.names("variables") if "variables" in table.data else parent.variables,
        parameters=table.names("parameters") if "parameters" in table.data else parent.parameters,
        values=table.table("set").numbers(),
    )
    if both := set(case.variables or ()) & set(case.parameters):
        raise table.error("parameters", f"'{min(both)}' is both a variable and a parameter")
    return case


def _correction(table: _Table) -> Source | None:
    """A whole formula, or edits to the printed one. An edit whose text is not there exactly once changes nothing,
    so that a printed formula which has changed since is a mismatch."""
    if "replace" not in table.data:
        return table.formula("correction") if "correction" in table.data else None
    text = " ".join(str(table.data["printed"]).split())
    for edit in table.get("replace", list, []):
        if "correction" in table.data or not isinstance(edit, list) or [type(part) for part in edit] != [str, str]:
            raise table.error("replace", 'write replace = [["old", "new"], ...], without a \'correction\'')
        text = text.replace(*edit) if text.count(edit[0]) == 1 else text
    return Source(f"{table.source.label}, {table.description} after its replacements", text)


def _claims(top: _Table, cases: dict[str, Case], references: dict[str, str]) -> tuple[Claim, ...]:
    claims: dict[str, Claim] = {}
    starts = [match.start() for match in re.finditer(r"^\s*\[\[claims\]\]", top.source.text, re.MULTILINE)]
    for number, data in enumerate(top.get("claims", list, [])):
        source = top.source.between(starts[number] if number < len(starts) else 0)
        table = _Table(data, source, f"claim {number + 1}", _CLAIM_KEYS)
        kind = table.choice("kind", KINDS, "equal")
        for key in ("id", "printed", *KINDS[kind]):
            if key not in data:
                raise source.error(f"claim {number + 1} needs '{key}'")
        claim = Claim(
            id=table.get("id", str, ""),
            kind=kind,
            printed=table.formula("printed"),
            correction=_correction(table),
            computed=table.formula("computed") if "computed" in data else None,
            reference=references.get(table.choice("source", references, next(iter(references), "")), ""),
            where=table.get("where", str, ""),
            statement=table.get("statement", str, ""),
            case=table.choice("case", cases),
            values=table.table("set").numbers(),
            up_to=table.choice("up_to", ("sign", "constant")),
            garbled=table.get("garbled", str, ""),
            edits=tuple(map(tuple, data.get("replace", ()))),
            slow=table.get("slow", bool, False),
            parameter=canonical_name(table.get("parameter", str, "")),
            holds=table.choice("holds", ("above", "below")),
            samples=tuple(_Table(sample, source, "a sample").numbers() for sample in table.get("samples", list, [])),
        )
        if "tolerance" in data:
            claim = replace(claim, tolerance=abs(exact_number(data["tolerance"], f"the tolerance of {claim.id}")))
        if claims.setdefault(claim.id, claim) is not claim:
            raise table.error("id", f"two claims have the id '{claim.id}'")
    return tuple(claims.values())

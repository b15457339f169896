"""Every key of a result with its unit and meaning, found by walking the result's classes."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, is_dataclass
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints


@dataclass(frozen=True)
class Term:
    """The unit, meaning and shape of one key of a result."""

    unit: str
    meaning: str
    kind: type | None = None  # the class whose keys it has
    is_list: bool = False
    may_lack: bool = False


@cache
def meanings() -> dict[str, dict[str, str]]:
    """Load the glossary: the text of each key, by class."""
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@cache
def terms(kind: type) -> dict[str, Term]:
    """Describe each public field of a result class."""
    tables = [meanings().get(base.__name__, {}) for base in kind.__mro__] + [meanings()["any"]]
    return {
        key: _term(next(table[key] for table in tables if key in table), hint)
        for key, hint in get_type_hints(kind).items()
        if not key.startswith("_")
    }


def listing(kind: type) -> Iterator[tuple[str, str, str]]:
    """List each key's path, unit and meaning. A class's keys are given where it first appears."""
    first_at: dict[type, str] = {}

    def within(owner: type, prefix: str) -> Iterator[tuple[str, str, str]]:
        for key, term in terms(owner).items():
            path = prefix + key + "[]" * term.is_list
            meaning = term.meaning + "; may be none" * term.may_lack
            if term.kind in first_at:
                yield path, term.unit, f"{meaning}. Keys as in {first_at[term.kind]}"
                continue
            yield path, term.unit, meaning
            if term.kind:
                first_at[term.kind] = path
                yield from within(term.kind, f"{path}.")

    return within(kind, "")


def _term(text: str, hint: Any) -> Term:
    unit, _, meaning = text.rpartition(" | ")
    choices = get_args(hint) if isinstance(hint, UnionType) else (hint,)
    is_list = get_origin(choices[0]) is tuple
    item = get_args(choices[0])[0] if is_list else choices[0]
    kind = item if isinstance(item, type) and is_dataclass(item) else None
    return Term(unit, meaning, kind, is_list, NoneType in choices)

"""Facts that are the program's own words, kept in a form that can be translated."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Phrase:
    """A text of the gettext catalogue, with the facts that fill it. `str` gives the English."""

    text: str
    facts: tuple[tuple[str, "Fact"], ...] = ()

    def __str__(self) -> str:
        shown = {key: f"{v:g}" if isinstance(v, float) else v for key, v in self.facts}
        return self.text.format_map(shown) if shown else self.text


Fact = str | int | float | Phrase


def phrase(text: str, /, **facts: Fact) -> Phrase:
    """Make a phrase. A literal text given here is put into the catalogue."""
    return Phrase(text, tuple(facts.items()))


AND, OR = phrase("{first} and {second}"), phrase("{first} or {second}")
COMMA = phrase("{first}, {second}")


def listed(items: Sequence[Fact], last: Phrase = COMMA) -> Fact:
    """Join one or more items with commas, and the last two with `last`."""
    if len(items) == 1:
        return items[0]
    return phrase(last.text, first=listed(items[:-1]), second=items[-1])

"""What is found in running text, and what a file of judgments shows."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from . import _values


class Match(NamedTuple):
    """A string of the language in a text, with its first and its one-past-last character."""

    start: int
    end: int
    text: str
    meanings: list[_values.Meaning]


class Miss(NamedTuple):
    """A judgment that is not borne out. The first 20 have a derivation, or the reason for a rejection, as evidence."""

    line: int
    sentence: str
    message: str
    evidence: str | None


@dataclass(frozen=True)
class Tested:
    """True if every judgment is borne out. As a string it shows the misses."""

    judgments: int
    misses: list[Miss]

    def __bool__(self) -> bool:
        return not self.misses

    def __str__(self) -> str:
        shown = [f"{miss.line}: {miss.message}\n{miss.evidence or ''}".rstrip() for miss in self.misses]
        return "\n".join([*shown, f"{len(self.misses)} of {self.judgments} missed"])

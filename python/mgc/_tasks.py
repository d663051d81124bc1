"""Compiling, checking and ordering."""

from __future__ import annotations

import json
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Generic, Literal, TypeAlias, TypeVar

from . import _core, _errors, _values
from ._languages import Language, Lexicon
from ._sources import ReadOptions, Source, document

if TYPE_CHECKING:
    from typing_extensions import Unpack

Level: TypeAlias = Literal[0, 1, 2, 3, "0", "1", "g", "2", "3"]
Progress: TypeAlias = Callable[[int, int], object]
Licensee = TypeVar("Licensee", bound=Hashable)


def level_name(level: Level) -> str:
    return str(level).removeprefix("O")


def compile(
    source: Source,
    *,
    level: Level = 2,
    minimize: Literal["items", "bits"] = "items",
    variant: Literal["directional", "no-empty", "head-movement"] | None = None,
    unrestricted: bool = False,
    mend: bool = False,
    effort: int = 1,
    without: Sequence[str] = (),
    time_limit: float | None = None,
    progress: Progress | None = None,
    **options: Unpack[ReadOptions],
) -> Lexicon:
    """Builds a lexicon with the strings and meanings of anything that `read` takes, and verifies it.

    Level 1 is the paper's form, "g" keeps the grammar's own analysis, 2 restructures it, and 3 may also cut words.
    The other arguments are the flags of `mgc compile`. `progress` is called with the work done and its total.
    """
    tuning: dict[str, object] = {"level": level_name(level), "minimize": minimize, "variant": variant}
    tuning |= {
        "unrestricted": unrestricted,
        "mend": mend,
        "effort": effort,
        "without": without,
        "time_limit": time_limit,
    }
    compiled = document(source, options).compile(tuning, progress)
    _errors.show(compiled.messages())
    summary, is_proved, was_cut_short = compiled.report()
    if not is_proved:
        _errors.warn(f"the lexicon is not proved exact:\n{summary}")
    if was_cut_short:
        _errors.warn("the search was cut short by the time limit, so another run may differ", _errors.Note)
    return Lexicon(compiled.document(), compiled)


@dataclass(frozen=True)
class Check:
    """True if two languages are proved equal, or if one has no fault. As a string it says what was found."""

    result: Literal["equal", "different", "undecided", "sound", "faulty"]
    report: str
    only_first: str | None = None
    """A shortest string that only the first has."""
    only_second: str | None = None
    meanings: tuple[str, list[_values.Meaning], list[_values.Meaning]] | None = None
    """A string whose meanings differ, with those in the first and in the second."""
    findings: list[_errors.Message] = field(default_factory=list)
    lost: list[str] = field(default_factory=list)
    """With `list=N`: up to N strings that only the first has."""
    gained: list[str] = field(default_factory=list)
    changed: list[tuple[str, list[_values.Meaning], list[_values.Meaning]]] = field(default_factory=list)
    """With `meanings` too: up to N strings whose meanings differ."""

    def __bool__(self) -> bool:
        return self.result in ("equal", "sound")

    def __str__(self) -> str:
        return self.report


_REPORTS = {
    "equal": "proved equal: {proof}",
    "different": "the languages differ",
    "undecided": "undecided: they agree on all strings of up to {equal_to} characters",
}


def check(
    first: Source,
    second: Source | None = None,
    *,
    meanings: bool = False,
    list: int | None = None,
    **options: Unpack[ReadOptions],
) -> Check:
    """Decides whether two have the same strings, and with `meanings` the same meanings. In one it finds mistakes."""
    ours = document(first, {} if isinstance(first, Language) and second is not None else options)
    if second is None:
        findings = _errors.messages(ours.mistakes())
        is_faulty = any(finding.severity == "error" or not ours.outline() for finding in findings)
        return Check(
            "faulty" if is_faulty else "sound", "\n".join(map(str, findings)) or "no faults", findings=findings
        )
    theirs = document(second, {} if isinstance(second, Language) else options)
    found = _compared(ours, theirs, meanings)
    if found or list is None:
        return found
    listed = json.loads(ours.differences(theirs, list, meanings))
    changed = [(text, _meanings(old), _meanings(new)) for text, old, new in listed["meanings"]]
    return replace(found, lost=listed["only_first"], gained=listed["only_second"], changed=changed)


def _meanings(texts: list[str]) -> list[_values.Meaning]:
    return [_values.meaning(text) for text in texts]


def _compared(ours: _core.Document, theirs: _core.Document, meanings: bool) -> Check:
    verdict = json.loads(ours.compare(theirs))
    result, only_first, only_second = verdict["result"], verdict.get("only_first"), verdict.get("only_second")
    report = _REPORTS[result].format_map(verdict)
    if result == "different" or not meanings:
        witnesses = [("first", only_first), ("second", only_second)]
        lines = [f"only in the {which}: {text!r}" for which, text in witnesses if text is not None]
        return Check(result, "\n".join([report, *lines]), only_first, only_second)
    serialized, line = ours.compare_meanings(theirs)
    meant, report = json.loads(serialized), f"{report}\nmeanings: {line}"
    if meant["result"] == "different":
        in_first, in_second = _meanings(meant["first"]), _meanings(meant["second"])
        return Check("different", report, meanings=(meant["string"], in_first, in_second))
    return Check("undecided" if meant["result"] == "undecided" else result, report)


@dataclass(frozen=True)
class Order(Generic[Licensee]):
    """A safe order for each set. It is optimal if its select adapters are as few as the lower bound."""

    lists: list[list[Licensee]]
    select_adapters: int
    lower_bound: int


def order(sets: Iterable[Iterable[Licensee]], *, time_limit: float | None = None) -> Order[Licensee]:
    """Orders sets of licensees so that they need the fewest select adapters."""
    numbers: dict[Licensee, int] = {}
    numbered = []
    for members in sets:
        if isinstance(members, str):
            raise TypeError(f"give the licensees of {members!r} as a list")
        # The order within a Python set differs from run to run.
        listed = sorted(members, key=repr) if isinstance(members, set | frozenset) else members
        numbered.append([numbers.setdefault(own, len(numbers)) for own in listed])
    lists, select_adapters, lower_bound = _core.order(numbered, time_limit)
    names = list(numbers)
    return Order([[names[number] for number in own] for own in lists], select_adapters, lower_bound)

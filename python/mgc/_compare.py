"""The sizes of languages, side by side."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING, Literal

from . import _core, _errors, _values
from ._languages import Language
from ._sources import CORPUS, DataFrame, ReadOptions, Source, documents, is_text
from ._tasks import Level, Progress, level_name

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Comparison(list[dict[str, str | int | float | None]]):
    """A row for each language, as `pandas.DataFrame` takes them. A notebook shows the chart.

    A row has `language`, `strings`, `rules`, `states` and `arcs`. For each level, and for a `given` lexicon,
    it has the items under a key such as `O2`, and also `O2_features` and `O2_bits`. A breakdown adds `bases`,
    and counts such as `O2_simple` and `O2_links`. A table that was continued has the count of its `predicted` strings.
    """

    def __init__(self, table: _core.Table, notes: Sequence[str] = ()) -> None:
        super().__init__()
        self._table = table
        self.notes = list(notes)
        """Where the tables cover different meanings, or which ones they were measured on."""
        for saved in json.loads(self.write("json"))["rows"]:
            strings = saved["strings"] and _values.count(None if saved["strings"] == "infinite" else saved["strings"])
            row = {"language": saved["name"], "strings": strings} | {
                key: saved[key] for key in ["rules", "states", "arcs"]
            }
            lexica = ({"given": saved["given"]} if saved["given"] else {}) | saved["levels"]
            row |= {key: size["items"] for key, size in lexica.items()}
            row |= {f"{key}_{what}": size[what] for what in ["features", "bits"] for key, size in lexica.items()}
            if "predicted" in saved:
                row["predicted"] = saved["predicted"]
            if "bases" in saved:
                row["bases"] = " ".join(map(str, saved["bases"]))
            for key, size in lexica.items():
                row |= {f"{key}_{purpose}": count for purpose, count in size.get("breakdown", {}).items()}
            self.append(row)

    def write(
        self, format: Literal["table", "csv", "json", "markdown", "latex", "svg"] = "table", *, full: bool = False
    ) -> str:
        """The sizes as `mgc compare` prints them."""
        return self._table.write(format, full)

    def __repr__(self) -> str:
        return "\n".join([self.write().rstrip("\n"), *(f"note: {note}" for note in self.notes)])

    def _repr_svg_(self) -> str:
        return self.write("svg")


def compare(
    sources: Source | Iterable[Source] | Mapping[str, Source] | None = None,
    *,
    levels: Iterable[Level] = (0, 1, "g", 2, 3),
    minimize: Literal["items", "bits"] = "items",
    variant: Literal["directional", "no-empty", "head-movement"] | None = None,
    unrestricted: bool = False,
    mend: bool = False,
    effort: int = 1,
    without: Sequence[str] = (),
    common: bool = False,
    leave_out: Sequence[str] = (),
    breakdown: bool = False,
    progress: Progress | None = None,
    **options: Unpack[ReadOptions],
) -> Comparison:
    """Measures each source and compiles it at each level. By default these are the built-in corpora.

    A dict gives the rows their names. A table of several languages gives a row for each. `common` measures each table
    on the meanings that all have, `extend=N` continues numerals to N, and `breakdown` says what the items are spent on.
    """
    if sources is None:
        sources = [CORPUS + name for name in _core.corpora()]
    if isinstance(sources, Mapping):
        named = list(sources.items())
    elif isinstance(sources, str | DataFrame) or not isinstance(sources, Iterable):
        named = [(_name(sources, 1), sources)]
    else:
        named = [(_name(source, number), source) for number, source in enumerate(sources, 1)]
    rows = [row for name, source in named for row in _rows(str(name), source, options, len(named) == 1)]
    tuning: dict[str, object] = {"minimize": minimize, "variant": variant, "unrestricted": unrestricted}
    tuning |= {"mend": mend, "effort": effort, "without": without}
    table, unproved, notes = _core.compare(
        rows, list(map(level_name, levels)), (list(leave_out), common, breakdown), tuning, progress
    )
    if unproved:
        _errors.warn(f"some lexica are not proved exact for {', '.join(unproved)}")
    return Comparison(table, [note.text for note in _errors.messages(notes)])


def _path(source: Source) -> str | None:
    return (
        os.fspath(source)
        if isinstance(source, os.PathLike) or isinstance(source, str) and not is_text(source)
        else None
    )


def _name(source: Source, number: int) -> str:
    path = (
        source.name if isinstance(source, Language) and source.name not in ("<text>", "the lexicon") else _path(source)
    )
    return PurePath(path.removeprefix(CORPUS)).stem.removesuffix("-SpelloutRules") if path else f"language {number}"


def _rows(
    name: str, source: Source, options: Mapping[str, object], is_alone: bool
) -> Iterator[tuple[str, _core.Document]]:
    if isinstance(source, Language):
        options = {"extend": options.get("extend")}
    for language, core in documents(source, options, True):
        yield name if language is None else language if is_alone else f"{name}/{language}", core

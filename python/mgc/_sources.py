"""Reading whatever may stand for a grammar, a lexicon or a table."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Protocol, TypeAlias, TypedDict, runtime_checkable

from . import _core, _errors, _nltk, _values
from ._languages import Grammar, Language, Lexicon

if TYPE_CHECKING:
    from typing_extensions import Unpack

CORPUS = "corpus:"


@runtime_checkable
class DataFrame(Protocol):
    @property
    def columns(self) -> object: ...
    def to_csv(self, *, index: bool) -> str: ...


Source: TypeAlias = str | os.PathLike[str] | Language | _nltk.NltkGrammar | DataFrame


class ReadOptions(TypedDict, total=False):
    """The command's flags for reading. `format` is `--from`, and `numbers=(low, high)` is `--range`."""

    format: str
    start: str
    join: str
    encoding: str
    numbers: tuple[int, int]
    locale: str
    meaning_column: str | int
    text_column: str | int
    language: str
    read_meanings: bool
    numbered_empty: bool
    drop_meanings: bool
    max_file_size: int
    max_rules: int
    max_nesting: int
    max_repeat: int
    max_import_depth: int
    max_states: int
    max_automaton: int


def is_text(source: str) -> bool:
    """Whether a string holds rules or items, and is no path."""
    return bool(re.search(r"\n|->|→|<-|::|=.*;", source)) and not os.path.exists(source)


def document(source: Source, options: Mapping[str, object]) -> _core.Document:
    if isinstance(source, Language):
        if options:
            raise TypeError(f"{source!r} has been read already, so {', '.join(options)} cannot apply")
        return source._core
    if isinstance(source, str) and source.startswith(CORPUS):
        core = _core.Document.corpus(source.removeprefix(CORPUS), options)
    elif isinstance(source, str) and is_text(source):
        core = _core.Document.from_text(source, options)
    elif isinstance(source, str | os.PathLike):
        core = _core.Document.open(os.fspath(source), options)
    elif isinstance(source, DataFrame):
        core = _core.Document.from_text(source.to_csv(index=False), {**options, "format": "table"})
    elif isinstance(source, _nltk.NltkGrammar):
        notation, text = _nltk.as_text(source)
        core = _core.Document.from_text(text, {**options, "format": notation})
    else:
        raise TypeError(f"cannot read a {type(source).__name__}; for pairs or a dict, call mgc.learn")
    _errors.show(core.messages())
    return core


def read(source: Source, **options: Unpack[ReadOptions]) -> Grammar | Lexicon:
    """Reads a path, `corpus:NAME`, the text of a grammar or lexicon, one of NLTK's grammars, or a data frame.

    The notation is detected. A string counts as text if it has a line break, an arrow or `::`, and names no file.
    """
    core = document(source, options)
    return Lexicon(core) if core.outline() else Grammar(core)


def learn(table: Source | Mapping[object, object] | Iterable[object], **options: Unpack[ReadOptions]) -> Grammar:
    """Finds a grammar with exactly the strings and meanings of a table, and proves that.

    The table is a file, a data frame, pairs of a meaning and a text, a dict from meanings to a text or a list of them,
    or texts alone. A number may also stand second.
    """
    if isinstance(table, str | os.PathLike | Language | DataFrame | _nltk.NltkGrammar):
        core = document(table, options)
    else:
        rows = table.items() if hasattr(table, "items") else table
        rules = [f"S -> {word}" for row in rows for word in _words(row)]
        core = document("\n".join(['%join ""', *rules, ""]), {**options, "format": "cfg"})
    learned = Grammar(core.learn())
    learned.irregular = [message.text for message in _errors.messages(learned._core.messages())]
    return learned


def _words(row: object) -> list[str]:
    """The right sides of the rules for one row."""
    match row:
        case str():
            return [_core.quote(row)]
        case (meaning, str() as text):
            return [f"{_core.quote(text)} => {_values.term(meaning)}"]
        case (meaning, list() | tuple() as texts):
            return [word for text in texts for word in _words((meaning, text))]
        case (str() as text, meaning):
            return _words((meaning, text))
    raise TypeError(f"{row!r} is neither a text nor a pair of a meaning and a text")

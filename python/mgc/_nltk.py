"""NLTK's grammars as text. NLTK is known by its methods, and is imported only to make one of its objects."""

import importlib
import re
from collections.abc import Iterable, Sequence
from types import ModuleType
from typing import Protocol, runtime_checkable

from . import _core


class Production(Protocol):
    def lhs(self) -> object: ...
    def rhs(self) -> Sequence[object]: ...


@runtime_checkable
class NltkGrammar(Protocol):
    def start(self) -> object: ...
    def productions(self) -> Iterable[Production]: ...


def module() -> ModuleType:
    return importlib.import_module("nltk")


def as_text(grammar: NltkGrammar) -> tuple[str, str]:
    """The name of a notation, and the grammar in it. Probabilities are dropped."""
    nltk = module()
    if isinstance(grammar, nltk.grammar.FeatureGrammar):
        return "fcfg", "\n".join([f"% start {grammar.start()!r}", *map(str, grammar.productions())])
    names: dict[object, str] = {}
    taken: set[str] = set()

    def written(symbol: object) -> str:
        if not isinstance(symbol, nltk.Nonterminal):
            return _core.quote(str(symbol))
        if symbol not in names:
            name = re.sub(r"^\W|[^\w/^+-]|-$|^$", "_", str(symbol))
            while name in taken:
                name += "_"
            names[symbol] = name
            taken.add(name)
        return names[symbol]

    lines = [f"%start {written(grammar.start())}"]
    for rule in grammar.productions():
        lines.append(f"{written(rule.lhs())} -> {' '.join(map(written, rule.rhs())) or _core.quote('')}")
    return "cfg", "\n".join(lines)

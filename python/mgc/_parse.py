"""What the parser found for one string."""

from __future__ import annotations

import json
from functools import cached_property
from typing import TYPE_CHECKING, TypedDict

from . import _core, _nltk, _values

if TYPE_CHECKING:
    import nltk

    from ._languages import Language


class Tree:
    """One derivation. It prints as indented lines, and a notebook draws it."""

    def __init__(self, core: _core.Tree) -> None:
        self._core = core

    def to_svg(self) -> str:
        """The tree as a picture."""
        return self._core.svg()

    def to_latex(self) -> str:
        """A LaTeX document that draws the tree."""
        return self._core.latex()

    def to_nltk(self) -> nltk.Tree:
        """An `nltk.Tree` labelled with the features that each head has left. Its leaves are the items' exponents."""
        tree = _nltk.module().Tree
        done: list[nltk.Tree] = []
        for rule, exponent, features, children in reversed(self._core.nodes()):
            below = [done.pop() for _ in range(children)] if rule else [exponent or "ε"]
            done.append(tree(features, below))
        return done[0]

    def __repr__(self) -> str:
        return self._core.text().rstrip("\n")

    def _repr_svg_(self) -> str:
        return self.to_svg()


class Node(TypedDict, total=False):
    """A node of a derived tree. A word has its `text`, a mover and its traces an `index`, and a phrase `children`."""

    label: str
    index: int
    text: str
    morpheme: str
    children: list[Node]


class DerivedTree:
    """What a derivation builds, with X-bar labels and traces. It prints as indented lines, and a notebook draws it."""

    def __init__(self, core: _core.DerivedTree) -> None:
        self._core = core

    def to_svg(self) -> str:
        """The tree as a picture, with arrows for movement."""
        return self._core.svg()

    def to_latex(self) -> str:
        """A LaTeX document that draws the same."""
        return self._core.latex()

    def to_dict(self) -> Node:
        """The nodes of `mgc parse --derived --to json`."""
        root: Node = json.loads(self._core.json())
        return root

    def to_nltk(self) -> nltk.Tree:
        """An `nltk.Tree` whose leaves are the words. A mover and its traces are labelled as `DP-1` and `t-1`."""
        tree, order = _nltk.module().Tree, [self.to_dict()]
        for node in order:
            order.extend(node.get("children", []))
        made: dict[int, nltk.Tree] = {}
        for node in reversed(order):
            label = node["label"] + (f"-{node['index']}" if "index" in node else "")
            below = [made[id(child)] for child in node.get("children", [])]
            made[id(node)] = tree(label, [node["text"]] if node.get("text") else below)
        return made[id(order[0])]

    def __repr__(self) -> str:
        return self._core.text().rstrip("\n")

    def _repr_svg_(self) -> str:
        return self.to_svg()


class Parse:
    """True if the string is in the language."""

    def __init__(self, language: Language, text: str, core: _core.Parse) -> None:
        self._language, self._core = language, core
        self.text = text
        self.read_up_to = core.read_up_to()
        """For a rejected string, the longest front of it that could be read."""

    def __bool__(self) -> bool:
        return self.read_up_to is None

    @cached_property
    def meanings(self) -> list[_values.Meaning]:
        """Its distinct meanings: integers, and any other as a `Term`, which is its text."""
        return [_values.meaning(text) for text in self._core.meanings()]

    @cached_property
    def derivations(self) -> int | float:
        """The number of its derivations, which may be `math.inf`."""
        return _values.count(self._core.derivations())

    @property
    def unknown_word(self) -> str | None:
        """For a rejected string, its first word that no string of the language has."""
        return self._core.unknown_word()

    @cached_property
    def next_words(self) -> tuple[str, list[str]] | None:
        """For a rejected string: the front that some string begins with, and what could follow. "" is the end."""
        rejection = json.loads(self._core.rejection())
        return (rejection["read"], rejection["next"]) if rejection else None

    @cached_property
    def why(self) -> str | None:
        """For a rejected string: how far it goes right, the largest phrases, and for a lexicon the nearest miss."""
        return self._core.why()

    @property
    def tokens(self) -> list[str] | None:
        """An accepted string, cut into the tokens that `write(tokens=True)` gives the same lexicon or grammar."""
        return self._core.tokens()

    def trees(self, limit: int = 100, *, fold: bool = False) -> list[Tree]:
        """Its first derivations. `fold` leaves adapters and links out. A grammar is compiled at level 1 for this."""
        return [Tree(tree) for tree in self._by_lexicon("1").trees(fold, limit)]

    def derived_trees(self, limit: int = 100, *, fold: bool = False) -> list[DerivedTree]:
        """What its first derivations build. A grammar is compiled at level "g" for this."""
        return [DerivedTree(tree) for tree in self._by_lexicon("g").derived_trees(fold, limit)]

    def derived_tree(self, *, fold: bool = False) -> DerivedTree:
        """What its first derivation builds. Raises `ValueError` for a rejected string."""
        if not self:
            raise ValueError(f"{self.text!r} is rejected, and has no tree")
        return self.derived_trees(1, fold=fold)[0]

    def _by_lexicon(self, level: str) -> _core.Parse:
        lexicon = self._language._as_lexicon(level)
        return self._core if lexicon is self._language else lexicon.parse(self.text)._core

    def tree(self, *, fold: bool = False) -> Tree:
        """Its first derivation. Raises `ValueError` for a rejected string."""
        if not self:
            raise ValueError(f"{self.text!r} is rejected, and has no tree")
        return self.trees(1, fold=fold)[0]

    def __repr__(self) -> str:
        return f"<Parse of {self.text!r}: {'accepted' if self else f'rejected after {self.read_up_to!r}'}>"

    def _repr_svg_(self) -> str | None:
        return self.tree().to_svg() if self and self._language._core.outline() else None

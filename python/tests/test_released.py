"""Every public name of release 18eca13 keeps its parameters, defaults and attributes. Later releases may add more."""

import dataclasses
import inspect

import pytest

import mgc

TENS = "%join ''\nTens -> Stem 'zig' => 10*$1 | 'zwanzig' => 20\nStem -> 'vier' => 4 | 'fünf' => 5\n"

NAMES = [
    "CORPORA",
    "Check",
    "Comparison",
    "Error",
    "Grammar",
    "InputError",
    "Item",
    "Lexicon",
    "LimitError",
    "Message",
    "MgcWarning",
    "Note",
    "Order",
    "Parse",
    "Tree",
    "check",
    "compare",
    "compile",
    "learn",
    "order",
    "read",
]

# Each lambda stands for its signature.
LANGUAGE_METHODS = {
    "parse": lambda self, text: None,
    "count": lambda self, *, max_length=None, value=None: None,
    "generate": lambda self, *, max_length=None, value=None: None,
    "sample": lambda self, count, *, seed=0, max_length=None, value=None: None,
    "write": lambda self, format=None, *, tokens=False: None,
    "save": lambda self, path, format=None, *, tokens=False: None,
    "to_nltk": lambda self: None,
}
SIGNATURES = {
    "read": lambda source, **options: None,
    "learn": lambda table, **options: None,
    "compile": lambda source, *, level=2, time_limit=None, **options: None,
    "compare": lambda sources=None, *, levels=(0, 1, "g", 2, 3), **options: None,
    "check": lambda first, second=None, *, meanings=False, **options: None,
    "order": lambda sets, *, time_limit=None: None,
    "Error": lambda messages: None,
    "Item": lambda exponent, features, kind, meaning: None,
    "Message": lambda severity, text, file, line, rendered: None,
    "Order": lambda lists, select_adapters, lower_bound: None,
    "Check": lambda result, report, only_first=None, only_second=None, meanings=None: None,
    "Comparison.write": lambda self, format="table", *, full=False: None,
    "Parse.tree": lambda self, *, fold=False: None,
    "Parse.trees": lambda self, limit=100, *, fold=False: None,
    "Tree.to_latex": lambda self: None,
    "Tree.to_nltk": lambda self: None,
    "Tree.to_svg": lambda self: None,
    **{f"{kind}.{name}": method for kind in ["Grammar", "Lexicon"] for name, method in LANGUAGE_METHODS.items()},
}
TUNING = {
    "minimize": "items",
    "variant": None,
    "unrestricted": False,
    "mend": False,
    "effort": 1,
    "without": (),
    "progress": None,
}


def test_the_names_are_exported():
    assert [name for name in NAMES if name not in mgc.__all__ or not hasattr(mgc, name)] == []
    assert isinstance(mgc.__version__, str)
    assert isinstance(mgc.CORPORA, tuple) and "corpus:sorbian-clock" in mgc.CORPORA


@pytest.mark.parametrize("path", SIGNATURES)
def test_a_call_that_was_valid_still_is(path):
    function = mgc
    for name in path.split("."):
        function = getattr(function, name)
    released = inspect.signature(SIGNATURES[path]).parameters
    present = inspect.signature(function).parameters
    for place, old in enumerate(released.values()):
        new = present[old.name]
        assert new.kind == old.kind, old.name
        assert old.default is old.empty or new.default == old.default, old.name
        assert old.kind != old.POSITIONAL_OR_KEYWORD or list(present).index(old.name) == place, old.name
    for new in present.values():
        is_optional = new.default is not new.empty or new.kind in (new.VAR_POSITIONAL, new.VAR_KEYWORD)
        assert new.name in released or is_optional, new.name


@pytest.mark.parametrize("function", [mgc.compile, mgc.compare])
def test_the_search_keeps_its_keywords_and_defaults(function):
    parameters = inspect.signature(function).parameters
    assert {name: parameters[name].default for name in TUNING} == TUNING


def test_the_options_for_reading_are_taken():
    limits = ["file_size", "rules", "nesting", "repeat", "import_depth", "states", "automaton"]
    options = {f"max_{limit}": 1000 for limit in limits} | {"read_meanings": False, "numbered_empty": False}
    stems = mgc.read(TENS, format="cfg", start="Stem", join="", encoding="utf-8", drop_meanings=True, **options)
    assert list(stems.generate()) == ["fünf", "vier"]
    rules = "%digits:\n0: zero;\n1: one;\n2: two;\n"
    assert list(mgc.read(rules, format="rbnf", numbers=(1, 2), locale="en").generate()) == ["one", "two"]
    table = "language,n,word\nen,1,one\nde,1,eins\n"
    german = mgc.read(table, format="table", meaning_column="n", text_column="word", language="de")
    assert (german.count(), german.parse("eins").meanings) == (1, [1])


def test_a_grammar_keeps_its_attributes():
    grammar = mgc.read(TENS)
    assert isinstance(grammar, mgc.Grammar) and (grammar.name, grammar.irregular) == ("<text>", [])
    assert "vierzig" in grammar and "zig" not in grammar and str(grammar) == grammar.write("cfg")
    assert mgc.learn({1: "one", 2: "two"}).count() == 2


def test_a_lexicon_keeps_its_attributes():
    lexicon = mgc.compile(TENS, level="g")
    assert isinstance(lexicon, mgc.Lexicon) and (lexicon.start, lexicon.join, lexicon.proved) == ("Tens", "", True)
    assert isinstance(lexicon.name, str) and isinstance(lexicon.summary, str) and lexicon.bits > 0
    assert len(lexicon) == len(lexicon.items) and "Tens" in lexicon.legend
    assert lexicon.feature_count == sum(len(item.features) for item in lexicon.items)
    assert mgc.Item("zwanzig", ("Tens",), "word", 20) in lexicon.items
    given = mgc.read(str(lexicon))
    assert (given.summary, given.proved) == (None, None)


def test_a_parse_keeps_its_attributes():
    lexicon = mgc.compile(TENS, level="g")
    right, wrong = lexicon.parse("vierzig"), lexicon.parse("zwanzigste")
    assert isinstance(right, mgc.Parse) and right and not wrong
    assert (right.text, right.meanings, right.derivations, right.tokens) == ("vierzig", [40], 1, ["vier", "zig"])
    assert (right.read_up_to, right.unknown_word, wrong.read_up_to) == (None, None, "zwanzig")
    assert isinstance(right.tree(), mgc.Tree) and len(right.trees()) == 1


def test_a_notebook_can_show_the_results():
    shown = {"_repr_html_": [mgc.Grammar, mgc.Lexicon], "_repr_svg_": [mgc.Comparison, mgc.Parse, mgc.Tree]}
    assert all(hasattr(kind, method) for method, kinds in shown.items() for kind in kinds)


def test_the_records_keep_their_fields():
    # A tuple cannot grow, since callers unpack it.
    assert mgc.Item._fields == ("exponent", "features", "kind", "meaning")
    assert mgc.Message._fields == ("severity", "text", "file", "line", "rendered")
    check = mgc.check("S -> 'a' | 'b'", "S -> 'b' | 'c'")
    assert not check and str(check) == check.report
    assert dataclasses.astuple(check)[:6] == ("different", check.report, "a", "c", None, [])
    assert mgc.Check("sound", "", findings=[]).findings == []
    assert mgc.check("S -> 'a' => 1", "S -> 'a' => 2", meanings=True).meanings == ("a", [1], [2])
    assert mgc.order([["f"]]).lists == [["f"]]
    order = mgc.order([[1, 2, 3], [2, 3, 4], [3, 2]])
    assert isinstance(order, mgc.Order) and (order.select_adapters, order.lower_bound) == (3, 3)


def test_a_comparison_keeps_its_columns():
    comparison = mgc.compare({"tens": TENS}, levels=[1])
    assert isinstance(comparison, mgc.Comparison) and isinstance(comparison, list)
    [row] = comparison
    assert (row["language"], row["strings"]) == ("tens", 3)
    assert row.keys() >= {"rules", "states", "arcs", "O1", "O1_features", "O1_bits"}


def test_the_errors_keep_their_bases_and_attributes():
    assert issubclass(mgc.InputError, mgc.Error) and issubclass(mgc.InputError, ValueError)
    assert issubclass(mgc.LimitError, mgc.Error) and issubclass(mgc.Error, Exception)
    assert issubclass(mgc.Note, mgc.MgcWarning) and issubclass(mgc.MgcWarning, UserWarning)
    with pytest.raises(mgc.InputError) as raised:
        mgc.read("S -> 'a'\nS -> 'b\n")
    error = raised.value
    first = error.messages[0]
    assert (error.file, error.line, error.message) == (first.file, 2, first.text)
    assert first.severity == "error" and str(first) == first.rendered

import pickle
from pathlib import Path

import pytest

import mgc

CASES = Path(__file__).parents[2] / "tests/fixtures/cases"


def test_a_derived_tree_has_the_words_and_traces():
    tree = mgc.read(CASES / "eng.mg").parse(["who", "will", "Mary", "like"]).derived_tree()
    assert tree.to_nltk().leaves() == ["who", "will", "Mary", "like"]
    assert {"DP-1", "t-1"} <= {own.label() for own in tree.to_nltk().subtrees()}
    assert tree.to_dict()["label"] == "CP" and "<svg" in tree.to_svg() and "forest" in tree.to_latex()
    assert "TimeP" in repr(mgc.read(CASES / "czech-clock.cfg").parse("půl osmé").derived_tree(fold=True))


def test_a_rejection_is_explained_and_judgments_are_run():
    english = mgc.read(CASES / "eng.mg")
    assert "selects T" in english.parse("John think -s that Mary will laugh").why
    assert english.parse("the").next_words == ("the", ["book", "student"])
    assert english.test(["John will like Mary", "*Mary John"])
    assert [miss.line for miss in english.test("*John will like Mary\nJohn will like Mary\nMary John").misses] == [1, 3]


def test_meanings_are_found_in_text_and_have_their_parts():
    clock = mgc.read(CASES / "czech-clock.cfg")
    (match,) = clock.find("Sejdeme se v Půl osmé u nádraží.", ignore_case=True)
    assert match == (13, 21, "Půl osmé", ["time(7, 30)"])
    assert (match.meanings[0].name, match.meanings[0].arguments) == ("time", (7, 30))
    assert clock.replace("v půl osmé.") == "v time(7, 30)." and "půl osmé" in clock.spell(["7:30"])[0]
    assert mgc.Term("f(g(1, 2), noon)").arguments == ("g(1, 2)", "noon")
    assert [mgc.Term(text).name for text in ["noon", "λx.x", "f(1) + g(2)", "f(1)(2)"]] == ["noon", None, None, None]
    assert next(mgc.read("corpus:german-numerals").generate_with_meanings()) == ("elf", [11])


def test_an_infinite_language_is_sampled_with_a_note():
    english = mgc.read(CASES / "eng.mg")
    with pytest.warns(mgc.Note, match="derivations are drawn"):
        assert all(text in english for text in english.sample(5))


def test_an_edit_is_listed():
    found = mgc.check("S -> 'a' => 1 | 'b' => 2", "S -> 'b' => 3 | 'c' => 4", meanings=True, list=5)
    assert (found.lost, found.gained, found.changed) == (["a"], ["c"], [("b", [2], [3])])


def test_lexica_and_grammars_are_pickled():
    lexicon = mgc.compile("corpus:german-numerals", level="g")
    lexicon.parse("vierzehn")
    again = pickle.loads(pickle.dumps(lexicon))
    assert (str(again), again.summary, again.parse(["vier", "zehn"]).meanings) == (str(lexicon), lexicon.summary, [14])
    for source in [CASES / "eng.mg", CASES / "czech-clock.cfg", CASES.parent / "18eca13/copy.mcfg"]:
        own = mgc.read(source)
        assert str(pickle.loads(pickle.dumps(own))) == str(own)

from pathlib import Path

import pytest

import mgc

NOTES = Path(__file__).parents[2] / "tests/fixtures/cases/notes_long.csv"


def test_notes_are_continued_and_the_guesses_counted():
    latin = mgc.learn(NOTES, language="Latin", extend=999)
    assert list(latin.generate(value=38)) == ["duodequadraginta"]
    assert (latin.extension.attested, latin.extension.gaps) == (44, [range(400, 1000)])
    lexicon = mgc.compile(latin, level="g")
    assert "predicted" in lexicon.summary and "\tpredicted" in lexicon.write("table")
    assert mgc.read(NOTES, language="Latin").extension is None


def test_a_dict_is_continued_and_asked_about():
    units = dict(enumerate(["bir", "iki", "üç", "dört", "beş", "altı", "yedi", "sekiz", "dokuz", "on"], 1))
    rows = units | {11: "on bir", 12: "on iki", 13: "on üç"}
    assert list(mgc.learn(rows, extend=20).generate(value=19)) == ["on dokuz"]
    teens = [(10 + unit, f"on {units[unit]}") for unit in range(4, 10)]
    assert mgc.elicit(rows, extend=20) == [(20, None), *teens]
    assert [question.number for question in mgc.elicit(extend=99, limit=3)] == [1, 2, 3]
    with pytest.raises(TypeError, match="extend"):
        mgc.elicit(rows)


def test_a_comparison_is_fair_and_broken_down():
    assert "different meanings" in mgc.compare(NOTES, levels=["g"], extend=999).notes[0]
    sizes = mgc.compare(NOTES, levels=["g"], extend=999, common=True, leave_out=["Latin", "Welsh"], breakdown=True)
    assert {row["strings"] for row in sizes} == {599} and len(sizes) == 8
    basque = next(row for row in sizes if row["language"] == "Basque")
    assert (basque["bases"], basque["Og_simple"]) == ("10 20 100", 9)

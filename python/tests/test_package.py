import _thread
import datetime
import doctest
import itertools
import math
import multiprocessing
import pickle
import subprocess
import sys
import threading
from pathlib import Path
from xml.etree import ElementTree

import nbclient
import nbformat
import nltk
import pandas
import pytest

import mgc

DOCS = Path(__file__).parents[2] / "docs"
TEENS = {4: "four", 6: "six", 7: "seven", 14: "fourteen", 16: "sixteen", 17: "seventeen"}


def test_the_examples_in_the_docs():
    for result in [doctest.testmod(mgc), doctest.testfile(str(DOCS / "python.md"), module_relative=False)]:
        assert result.attempted and not result.failed


def test_the_notebook_runs_and_draws():
    notebook = nbformat.read(DOCS / "numerals.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": DOCS}}).execute()
    shown = [kind for cell in notebook.cells for output in cell.get("outputs", []) for kind in output.get("data", {})]
    assert shown.count("image/svg+xml") == 2 and "text/html" in shown


def test_a_grammar_goes_from_nltk_and_back():
    lexicon = mgc.compile(nltk.CFG.fromstring("S -> A 'y' | 'a'\nA -> 'b' | 'c' | "))
    assert (lexicon.count(), bool(lexicon.parse("b y")), "y b" in lexicon) == (4, True, False)
    assert mgc.check(lexicon, lexicon.to_nltk())
    tree = mgc.read("%start s\nb :: =x s\ny :: x").parse("b y").tree().to_nltk()
    assert tree == nltk.Tree("s", [nltk.Tree("=x s", ["b"]), nltk.Tree("x", ["y"])])


def test_nltks_odd_names_terminals_and_features_are_kept():
    start, first, second = map(nltk.Nonterminal, ["%S", "N P", "N_P"])
    rules = [(start, [first, second]), (first, ['"\\ | #']), (second, ["'\n"])]
    grammar = nltk.CFG(start, [nltk.Production(*rule) for rule in rules])
    assert list(mgc.read(grammar).generate()) == ["\"\\ | # '\n"]
    agreeing = "% start S\nS -> N[A=?a] V[A=?a]\nN[A=sg] -> 'it'\nV[A=sg] -> 'is'\nV[A=pl] -> 'are'"
    assert list(mgc.read(nltk.grammar.FeatureGrammar.fromstring(agreeing)).generate()) == ["it is"]


@pytest.mark.parametrize(
    "table",
    [
        TEENS,
        list(TEENS.items()),
        {text: number for number, text in TEENS.items()},
        {number: [text] for number, text in TEENS.items()},
        pandas.Series(TEENS),
        pandas.DataFrame({"word": TEENS.values(), "n": TEENS.keys()}),
    ],
)
def test_a_table_is_learned_however_it_is_given(table):
    grammar = mgc.learn(table)
    assert {text: grammar.parse(text).meanings for text in grammar.generate()} == {
        text: [number] for number, text in TEENS.items()
    }
    assert '"teen"' in str(grammar)


def test_meanings_are_numbers_times_or_terms():
    grammar = mgc.learn([(datetime.time(12), "noon"), ("18:15", "late"), (10**5000, "many")])
    assert [grammar.parse(text).meanings for text in ["noon", "late", "many"]] == [
        ["time(12, 0)"],
        ["time(18, 15)"],
        [10**5000],
    ]
    assert list(grammar.generate(value="12:00")) == ["noon"]
    with pytest.raises(ValueError, match="no meaning"):
        mgc.learn({"1 | 'other' => 2": "one"})


def test_an_infinite_language_is_listed_lazily():
    grammar = mgc.read("S -> 'a' S | 'b'")
    assert (grammar.count(), grammar.count(max_length=3)) == (math.inf, 2)
    assert list(itertools.islice(grammar.generate(), 3)) == ["b", "a b", "a a b"]


def test_a_check_has_its_witness():
    differing = mgc.check("S -> 'a' | 'b'", "S -> 'a'")
    assert (bool(differing), differing.only_first, differing.only_second) == (False, "b", None)
    assert mgc.check("S -> 'a' => 1", "S -> 'a' => 2", meanings=True).meanings == ("a", [1], [2])
    assert [finding.line for finding in mgc.check("%start s\na :: s\nb :: =x s").findings] == [3]


@pytest.mark.parametrize(
    ("first", "second", "result", "line"),
    [
        ("S -> 'a'", "S -> 'a'", "equal", "none"),
        ("S -> 'a' => 1", "S -> 'a' => 1", "equal", "proved"),
        ("S -> 'a' => 1", "S -> 'a' => 2", "different", '"a" means 1 in the first and 2 in the second'),
    ],
)
def test_a_check_says_what_it_found(first, second, result, line):
    check = mgc.check(first, second, meanings=True)
    assert check.result == result
    assert str(check) == f"proved equal: the same minimal automaton, 1 string\nmeanings: {line}"


def test_a_comparison_is_a_data_frame():
    rows = pandas.DataFrame(mgc.compare(pandas.read_csv(DOCS / "numerals.csv"), levels=["g"]))
    assert list(rows["strings"]) == [100] * 5 and rows["language"][0] == "English" and rows["Og"].max() < 100


def pairs(source):
    grammar = mgc.read(source)
    return {text: grammar.parse(text).meanings for text in grammar.generate()}


@pytest.mark.filterwarnings("error")
def test_a_data_frame_keeps_the_types_of_its_cells():
    wanted = {"one": [1], "two": [2]}
    assert pairs(pandas.DataFrame([(1, "one"), (2, "two")])) == wanted
    assert pairs(pandas.DataFrame({"word": ["one", "two"]}, index=[1, 2])) == wanted
    assert pairs(pandas.DataFrame({"n": [1.0, 2.0], "word": ["one", "two"]}, index=[7, 9])) == wanted
    for day in ["2024-01-02", datetime.date(2024, 1, 2), pandas.Timestamp("2024-01-02")]:
        assert pairs(pandas.DataFrame({"day": [day], "word": ["then"]})) == {"then": ["date(2024, 1, 2)"]}
        assert mgc.learn({day: "then"}).parse("then").meanings == ["date(2024, 1, 2)"]
    with pytest.raises(mgc.InputError, match="no meaning"):
        mgc.read(pandas.DataFrame({"n": [1000, 1.125], "word": ["a", "b"]}))


@pytest.mark.filterwarnings("error")
def test_a_frame_may_have_a_column_for_each_language():
    frame = pandas.DataFrame({"number": [1, 2, 3], "x": ["uno", "dos", "tres"], "y": ["un", "deux", None]})
    assert [(row["language"], row["strings"]) for row in mgc.compare(frame, levels=[1])] == [("x", 3), ("y", 2)]
    assert "a column for each of 2 languages" in mgc.read(frame, language="y").layout


def test_an_error_has_its_place(tmp_path):
    path = tmp_path / "faulty.cfg"
    path.write_text("S -> 'a'\nS -> 'open")
    with pytest.raises(mgc.InputError, match=r"2 \| S -> 'open") as caught:
        mgc.compile(path)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line, error.message) == (str(path), 2, "this quote is never closed")
    with pytest.raises(mgc.LimitError):
        mgc.read("corpus:iso-dates", max_rules=3)
    with pytest.raises(ValueError, match="there is no level"):
        mgc.compile("corpus:iso-dates", level=7)
    with pytest.raises(TypeError, match="joyn"):
        mgc.compile("corpus:iso-dates", joyn="")


def test_a_warning_points_at_the_caller():
    with pytest.warns(mgc.MgcWarning, match="`B` is undefined") as caught:
        mgc.compile("S -> 'a' | B")
    assert caught[0].filename == __file__


def test_a_failed_save_leaves_the_file(tmp_path):
    path = tmp_path / "kept.tsv"
    path.write_text("old")
    with pytest.raises(mgc.Error):
        mgc.read("S -> 'a' S | 'b'").save(path)
    assert [own.read_text() for own in tmp_path.iterdir()] == ["old"]


def test_users_text_stays_text_in_a_notebook():
    word = "<script>$x$&</script>"
    lexicon = mgc.compile(f"S -> '{word}'")
    pictures = [lexicon.parse(word)._repr_svg_(), mgc.compare({word: lexicon}, levels=[1])._repr_svg_()]
    for markup in [lexicon._repr_html_(), mgc.read(f"S -> '{word}'")._repr_html_(), *pictures]:
        assert word in "".join(ElementTree.fromstring(markup).itertext()) and "<script" not in markup


def test_long_work_lets_threads_run_reports_progress_and_stops_on_ctrl_c():
    reports, started = [], threading.Event()

    def interrupt():
        started.wait()
        _thread.interrupt_main()

    def progress(done, total):
        reports.append((done, total))
        started.set()

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        mgc.compile("corpus:sorbian-clock", effort=60_000, progress=progress)
    assert all(done <= total for done, total in reports)


def test_deep_and_odd_input_is_an_exception():
    deep = "#JSGF V1.0;\npublic <s> = " + "(" * 100_000 + "a" + ")" * 100_000 + ";"
    for source in [deep, "\0\n\0", "S -> '\ud800'", "S -> 'a' => " + "f(" * 100_000, 3, "no such file"]:
        with pytest.raises((mgc.Error, TypeError, UnicodeError)):
            mgc.compile(source)


def test_neither_nltk_nor_pandas_is_needed():
    code = "import sys; sys.modules.update(nltk=None, pandas=None); import mgc; "
    code += "print(len(mgc.compile(mgc.learn({1: 'a'}))))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "1\n"


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_compiles_too():
    items = len(mgc.compile("corpus:english-numerals"))
    child = multiprocessing.get_context("fork").Process(
        target=lambda: sys.exit(len(mgc.compile("corpus:english-numerals"))), daemon=True
    )
    child.start()
    child.join(120)
    assert child.exitcode == items

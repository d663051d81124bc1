"""The package gives what the command that cargo built gives, on every corpus. MGC names that command."""

import itertools
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import mgc

each_corpus = pytest.mark.parametrize("corpus", mgc.CORPORA)


def command(*arguments, text=None):
    done = subprocess.run(
        [os.environ["MGC"], *map(str, arguments)], input=text, capture_output=True, encoding="utf-8", check=False
    )
    assert done.returncode in (0, 1), done.stderr
    return done


@each_corpus
@pytest.mark.filterwarnings("ignore::mgc.Note")
@pytest.mark.parametrize("level", [0, 1, "g", 2, 3])
def test_compile(corpus, level):
    lexicon, done = mgc.compile(corpus, level=level), command("compile", corpus, f"-O{level}", "--to", "json")
    assert lexicon.write("json") == done.stdout
    assert lexicon.proved and done.stderr.endswith(lexicon.summary + "\n")
    items = [(item["exponent"], tuple(item["features"]), item["kind"]) for item in json.loads(done.stdout)["items"]]
    assert [item[:3] for item in lexicon.items] == items


@each_corpus
def test_generate_parse_and_check(corpus, tmp_path):
    lexicon, path = mgc.compile(corpus, level="g"), tmp_path / "lexicon.mg"
    lexicon.save(path)
    assert lexicon.count() == int(command("generate", corpus, "--count").stdout)
    first = command("generate", corpus, "--limit", 50).stdout.splitlines()
    assert list(itertools.islice(lexicon.generate(), 50)) == first
    drawn = lexicon.sample(20, seed=7)
    assert drawn == command("generate", path, "--random", 20, "--seed", 7).stdout.splitlines()
    texts = drawn + [text[:-1] for text in drawn]
    answers = ["\t".join(["yes" if own else "no", *map(str, own.meanings)]) for own in map(lexicon.parse, texts)]
    assert answers == command("parse", path, text="\n".join(texts)).stdout.splitlines()
    assert lexicon.parse(drawn[0]).tree().to_svg() == command("parse", path, drawn[0], "--tree", "svg").stdout
    assert mgc.check(corpus, path, meanings=True) and command("check", corpus, path, "--meanings").returncode == 0


def test_compare():
    assert mgc.compare(levels=[1, "g"]).write("json") == command("compare", "-O1,g", "--to", "json").stdout


def test_order():
    found = mgc.order([["un"], ["zeh", "un"], ["zi", "zeh", "un"]])
    assert vars(found) == json.loads(command("order", "-", "--to", "json", text="un\nzeh un\nzi zeh un").stdout)


def test_the_wheel_has_the_command():
    script = Path(sys.executable).with_name("mgc")
    done = subprocess.run(
        [script, "parse", "corpus:german-numerals"], input=b"elf\nelfzig", capture_output=True, check=False
    )
    assert (done.returncode, done.stdout) == (1, b"yes\t11\nno\n")

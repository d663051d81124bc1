"""Nothing runs on in the background. The work here is too long to end by itself, so no verdict rests on timing."""

import _thread
import itertools
import os
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest

import mgc

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="threads are listed through /proc")

# The kernel lists a joined thread for a moment longer, with this flag.
EXITING = 4
AMBIGUOUS = "S -> S S | 'a'"
LONG = " ".join(["a"] * 50_000)


def native_threads():
    """The running threads that Python did not start."""
    found = set()
    for task in Path("/proc/self/task").iterdir():
        try:
            flags = int((task / "stat").read_text().rpartition(")")[2].split()[6])
        except (FileNotFoundError, ProcessLookupError):
            continue
        if not flags & EXITING:
            found.add(int(task.name))
    return found - {thread.native_id for thread in threading.enumerate()}


@contextmanager
def interrupted():
    """Presses Ctrl-C once a thread is at work, and demands that none is left when the exception arrives."""
    before = native_threads()

    def interrupt():
        while not native_threads() - before:
            time.sleep(0.01)
        _thread.interrupt_main()

    thread = threading.Thread(target=interrupt, daemon=True)
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        yield
    assert native_threads() - {thread.native_id} <= before
    thread.join()


def test_an_exception_in_the_progress_callback_ends_the_search():
    grammar, before, at_work = mgc.read("corpus:sorbian-clock"), native_threads(), set()

    def progress(done, total):
        at_work.update(native_threads() - before)
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        mgc.compile(grammar, effort=60_000, progress=progress)
    assert at_work and native_threads() <= before
    assert mgc.compile(grammar, level=1).proved


def test_ctrl_c_ends_a_comparison():
    grammar = mgc.read("corpus:sorbian-clock")
    with interrupted():
        mgc.compare({"clock": grammar}, levels=[2], effort=60_000)


def test_ctrl_c_ends_a_parse_and_leaves_the_parser_usable():
    grammar = mgc.read(AMBIGUOUS, max_states=10**9)
    earlier = grammar.parse("a a a")
    with interrupted():
        grammar.parse(LONG)
    assert (earlier.derivations, grammar.parse("a a a a").derivations) == (2, 5)


def test_ctrl_c_spares_other_threads_that_use_the_parser():
    grammar = mgc.read(AMBIGUOUS, max_states=10**9)
    text, done = " ".join(["a"] * 40), threading.Event()
    expected = grammar.parse(text).derivations

    def parse_on():
        counts = {grammar.parse(text).derivations}
        while not done.is_set():
            counts.add(grammar.parse(text).derivations)
        return counts

    with ThreadPoolExecutor() as pool:
        counts = pool.submit(parse_on)
        try:
            with pytest.raises(KeyboardInterrupt):
                threading.Timer(0.3, _thread.interrupt_main).start()
                grammar.parse(LONG)
        finally:
            done.set()
    assert counts.result() == {expected}


def test_a_dropped_iterator_ends_its_thread():
    grammar, before = mgc.read("S -> 'a' S | 'b' S | 'c'"), native_threads()
    strings = grammar.generate()
    assert next(strings) == "c" and native_threads() - before
    del strings
    assert native_threads() <= before


def test_ctrl_c_ends_an_iterator_that_is_still_held():
    grammar, before = mgc.read("S -> 'a' S | 'b' S | 'c'"), native_threads()
    strings = grammar.generate()
    with pytest.raises(KeyboardInterrupt):
        # No Python code runs between the key and the wait for a string, so it is the wait that sees it.
        max(itertools.chain(iter(_thread.interrupt_main, None), strings))
    assert native_threads() <= before
    assert list(strings) == [] and next(grammar.generate()) == "c"


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_drops_an_iterator_without_waiting():
    strings = mgc.read("S -> 'a' S | 'b'").generate()
    child = os.fork()
    if child == 0:
        del strings
        os._exit(0)
    assert os.waitpid(child, 0)[1] == 0 and next(strings) == "b"

import doctest
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from vennlog import AllBut, ProcessEnded, Prolog, PrologError, PrologWarning, Term, TimeLimitExceeded, Variable


@pytest.fixture
def prolog():
    with Prolog() as own:
        yield own


def test_the_manual_shows_what_happens():
    page = (Path(__file__).parents[2] / "docs/python.md").read_text().replace("```", "")
    failed, tried = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(page, {}, "python.md", None, 0))
    assert (failed, tried > 5) == (0, True)


VALUES = [
    0,
    -(2**63),
    2**64,
    pytest.param(-(7**20000), id="huge"),
    2.5,
    1.0,
    1e-300,
    1e22,
    "",
    "Ann",
    "it's. halt.\n",
    "é\U0001f600\0",
    [],
    [1, ["a"]],
    frozenset(),
    frozenset({1, "a", frozenset({frozenset(), 2}), (1, 2)}),
    AllBut(frozenset({"a"})),
    Term("f", Term("-", "a", 1), [1, 2], {3}),
]


@pytest.mark.parametrize("value", VALUES)
def test_data_goes_there_and_back(prolog, value):
    back = prolog.once("Y = X", X=value)["Y"]
    assert back == value and type(back) is type(value)


def test_data_is_what_prolog_would_write(prolog):
    assert prolog.once(
        "S == {1,a,b}, T == true, F == {a-1}, L == [0,1]", S={"b", 1, "a"}, T=True, F={"a": 1}, L=range(2)
    )
    assert prolog.once("T = f(1, 2)", T=Term("f", Variable("A"), Variable("_"))) == {"A": 1}


@pytest.mark.parametrize(
    "value, error", [(None, TypeError), (b"a", TypeError), (float("nan"), ValueError), ("\ud800", ValueError)]
)
def test_other_values_are_refused(prolog, value, error):
    with pytest.raises(error):
        prolog.once("Y = X", X=value)
    assert prolog.once("true")


def test_a_misspelt_variable_is_an_error(prolog):
    with pytest.raises(PrologError, match="no variable Y"):
        prolog.once("X = 1", Y=2)


def test_an_answer_has_its_constraints_and_its_output(prolog):
    answers = prolog.query("member(X, [1,2]), write(X), Y #> X ; write(end), fail")
    assert [(own["X"], own.output, own.constraints) for own in answers] == [
        (1, "1", ["Y in 2..sup"]),
        (2, "2", ["Y in 3..sup"]),
    ]
    assert answers.output == "end"


def test_answers_are_lazy_and_a_dropped_query_is_closed(prolog):
    prolog.load(":- dynamic seen/1, closed/0.")
    answers = prolog.query("setup_call_cleanup(true, between(1, inf, X), assertz(closed)), assertz(seen(X))")
    assert [next(answers)["X"] for _ in range(3)] == [1, 2, 3]
    assert len(prolog.query("seen(X)").all()) == 3 and not prolog.once("closed")
    del answers
    assert prolog.once("closed")


def test_queries_nest(prolog):
    pairs = [
        (a["X"], b["Y"]) for a in prolog.query("between(1, 2, X)") for b in prolog.query("between(X, 2, Y)", X=a["X"])
    ]
    assert pairs == [(1, 1), (1, 2), (2, 2)]
    older, newer = prolog.query("between(1, 9, X)"), prolog.query("between(1, 9, X)")
    assert [next(own)["X"] for own in (older, newer, older)] == [1, 1, 2]
    with pytest.raises(PrologError, match="not open"):
        next(newer)


def test_an_error_has_its_term_and_its_place(prolog):
    prolog.load("\nhalf(X, Y) :- Y is X / 0.", name="sums")
    with pytest.raises(PrologError) as raised:
        prolog.once("half(1, Y)")
    error = raised.value
    assert (error.kind, error.file, error.line) == ("evaluation_error", "sums", 2)
    assert error.term.arguments[0] == Term("evaluation_error", "zero_divisor") and "division by zero" in error.message
    with pytest.raises(PrologError) as raised:
        prolog.once("throw(L)", L=range(5000))
    assert raised.value.term == list(range(5000))


def test_loading_reports_and_replaces(prolog, tmp_path):
    with pytest.raises(PrologError, match="syntax error"):
        prolog.load("p(1).\np(2 2).\np(3).", name="own")
    assert len(prolog.query("p(X)").all()) == 2
    with pytest.warns(PrologWarning, match="singleton"):
        prolog.load("q(X).", name="own")
    with pytest.raises(PrologError, match="unknown procedure"):
        prolog.once("p(X)")
    (tmp_path / "a b.pl").write_text(":- write(hello).\nr(1).")
    assert prolog.consult(tmp_path / "a b.pl") == "hello" and prolog.once("r(1)")


def test_facts_come_from_rows(prolog):
    prolog.add_facts("square", ((n, n * n) for n in range(20000)))
    assert prolog.once("square(X, 144)")["X"] == 12 and len(prolog.query("square(X, Y)").all()) == 20000


def test_facts_are_listed_as_they_were_when_the_query_started(prolog):
    prolog.add_facts("number_of_mine", ([n] for n in range(1000)))
    answers = prolog.query("number_of_mine(X)")
    seen = [next(answers)["X"] for _ in range(100)]
    prolog.once("retractall(number_of_mine(_))")
    assert seen + [own["X"] for own in answers.all()] == list(range(1000))


def test_a_time_limit_keeps_the_program(prolog):
    prolog.load("loop :- loop.")
    for goal in ("loop", "between(1, inf, X)", "repeat, catch(loop, _, fail)"):
        with pytest.raises(TimeLimitExceeded):
            prolog.query(goal, timeout=0.1).all()
    assert prolog.once("clause(loop, _)")


@pytest.mark.parametrize("goal", ["loop", "repeat, write(x), flush_output, fail", "between(1, inf, X)", "sleep(100)"])
def test_an_interrupt_keeps_the_program(prolog, goal):
    prolog.load("loop :- loop.")
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        prolog.query(goal).all()
    assert prolog.once("clause(loop, X)")["X"] == "loop"


def test_the_program_cannot_reach_the_pipes(prolog):
    answer = prolog.once("read(X), open('/dev/stdout', append, _S), writeln(_S, '{\"id\":2}'), close(_S)")
    assert (answer["X"], answer.output) == ("end_of_file", '{"id":2}\n')
    assert prolog.once("forall(between(1, 200000, _), write('é'))").output == "é" * 200000


def test_the_end_of_the_process_is_told(prolog):
    with pytest.raises(ProcessEnded, match="status 3"):
        prolog.once("halt(3)")
    with Prolog() as other:
        other._process.child.kill()
        for _ in range(2):
            with pytest.raises(ProcessEnded, match="signal 9"):
                other.once("true")


def test_no_child_outlives_its_parent():
    script = "import vennlog; p = vennlog.Prolog(); print(p._process.child.pid, flush=True); p.once('repeat, fail')"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        child = int(parent.stdout.readline())
        time.sleep(0.2)
        parent.kill()

    def is_running():
        state = subprocess.run(["ps", "-o", "stat=", "-p", str(child)], capture_output=True, text=True).stdout
        return state.strip()[:1] not in ("", "Z")

    until = time.monotonic() + 20
    while is_running() and time.monotonic() < until:
        time.sleep(0.05)
    assert not is_running()

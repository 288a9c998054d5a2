"""What lint makes of a program with no declared entry: its likely calls, and the waiting that is meant."""

from pathlib import Path

import pytest

from floundercheck.lint.idioms import table

CASES = Path(__file__).parents[1] / "cases"
FD = ":- use_module(library(clpfd)).\n"
MODEL = FD + "pair([X, Y]) :- [X, Y] ins 1..3, X #< Y.\n"
POSITIVE = "positive(X) :- freeze(X, X > 0).\n"
NATURALS = "from(N, L) :- freeze(L, (L = [N|T], M is N + 1, from(M, T))).\nfirst(X) :- from(0, [X|_]).\n"
EVENS = """evens(Ns, L) :- freeze(L, next_even(Ns, L)).
next_even([N|Ns], L) :- ( N mod 2 =:= 0 -> L = [N|T], evens(Ns, T) ; next_even(Ns, L) ).
"""
SUDOKU = FD + "row([1, A, B]) :- [A, B] ins 1..3, all_distinct([1, A, B]), A #< B.\n"
KIND = "%! kind(+Kinds, -K) is det.\nkind(Ks, K) :- freeze(K, memberchk(K, Ks)).\n"


def unit(*tests):
    return ":- begin_tests(t).\n" + "".join(f"{test}.\n" for test in tests) + ":- end_tests(t).\n"


PAIRS = ":- module(pairs3, [pair/1]).\n" + MODEL
# For each row of the table, a program that only this row keeps quiet, and an entry that shows its fault.
ROWS = {
    "expected": (POSITIVE + unit("test(a) :- positive(X), var(X)"), None),
    "searched": (MODEL + "main :- pair(P), findall(P, label(P), All), print(All).", "main"),
    "dropped after a search": (MODEL + "main :- forall(true, (pair(P), findall(P, label(P), _))).", "main"),
    "lazy": (NATURALS, "first(0)"),
    "lazy end dropped": (NATURALS + "main :- forall(true, first(_)).", "main"),
    "propagation": (FD + "main :- X #> 3, X #< 9, fd_dom(X, D), print(D).", "main"),
    "narrowed test": ("main :- dif(0, J), ( nth0(J, [a, b], a) -> throw(twice(J)) ; true ).", "main"),
    "wildcard": (FD + "multiple(X, K) :- X #= K * _Any.\nmain :- multiple(0, 0).", "main"),
    "library": (":- use_module(pairs).\nmain :- pair(_).", "main"),
    "library's constraint dropped": (":- use_module(pairs).\nmain :- forall(true, pair(_)).", "main"),
    "argument": ("check(X) :- freeze(X, atom(X)).", "check(_)"),
    "argument's check lost": ("no(X) :- \\+ freeze(X, atom(X)).", "no(_)"),
    "checked output": (KIND + "main :- kind([a], K), K = a.", "kind([a], _)"),
    "relation": (PAIRS, "pair(_)"),
    "model": (":- module(m, [p/1]).\n%! p(-X)\n" + FD + "p(X) :- X in 1..3.\n% ?- p(X), label([X]).", "p(_)"),
    "wrong mode": (FD + "below(X, Max) :- X #> 0, X #< Max, label([X]).", "below(_, _)"),
}


@pytest.mark.parametrize("row", table.IDIOMS, ids=lambda row: row.name)
def test_each_row_is_needed_and_overrides_no_declared_entry(project, monkeypatch, row):
    text, entry = ROWS[row.name]
    project.write({"pairs.pl": PAIRS} if "(pairs)" in text else {})
    assert project.lint_text(text, "--no-cache").found == []
    if entry:
        assert "error" in dict(project.lint_text(text, "--goal", entry).graded).values()
    monkeypatch.setattr(table, "IDIOMS", [each for each in table.IDIOMS if each is not row])
    assert project.lint_text(text, "--no-cache").found != []


@pytest.mark.parametrize("name", ["freeze_as_filter", "guessed_mode_nothing_given"])
def test_a_correct_program_that_looks_faulty_is_quiet(project, name):
    assert project.lint_text((CASES / "quiet" / f"{name}.pl").read_text()).found == []


@pytest.mark.parametrize(
    "text",
    [
        POSITIVE,
        NATURALS,
        NATURALS + "main :- \\+ first(1).",
        ":- module(m, []).\n" + NATURALS + unit("test(a) :- first(0)", "test(b) :- \\+ first(1)"),
        "main :- dif(0, J), ( nth0(J, [a, b], a) -> throw(twice(J)) ; true ).",
        FD + unit("test(a) :- [X, Y, Z] ins 1..2, assertion(\\+ all_distinct([X, Y, Z]))"),
        KIND + "main :- kind([a], K), K = a.",
        "%! lazy(+P, -X) is det.\nlazy(P, X) :- freeze(X, call(P, X)).",
        SUDOKU,
        MODEL + "main :- pair([X, Y]), catch(X > 0, _, true), label([X, Y]).",
        "down(N, L) :- freeze(L, ( N = 0 -> L = [] ; L = [N|T], M is N - 1, down(M, T) )).\n"
        "main :- down(2, [_, _|_]).",
        ":- use_module(library(lazy_lists)).\n"
        "up(N, M, N) :- M is N + 1.\nmain :- lazy_list(up, 0, L), L = [_|_].",
        "same(X, L) :- freeze(L, (L = [X|T], same(X, T))).\nmain :- same(_, [_, _|_]).",
        NATURALS + EVENS + "main :- from(0, Ns), evens(Ns, [_, _|_]).",
        "%! evens(+List, -Lazy) is det.\n" + EVENS,
        MODEL + "main :- ( pair(P) -> label(P) ; true ).",
        MODEL + "main :- pair(P), label(P).",
        MODEL + "% ?- pair(P), label(P).",
        MODEL + "% ?- pair(P).",
        MODEL + "% ?- pair([X, _]), X > 1.\n% Arguments are not sufficiently instantiated",
        MODEL + "main :- pair(P), findnsols(2, P, label(P), Some), !, print(Some).",
        MODEL + "main :- pair(P), findall(P, label(P), All), print(All).",
        MODEL + "main :- pair(P), label(P), print(P), fail.\nmain.",
        MODEL + "main :- pair(P), print(before(P)), label(P), print(P).",
        MODEL + "main :- pair(P), \\+ \\+ P = [1, _], label(P).",
        MODEL + "main :- pair([X, Y]), ( X #< 5 -> true ; fail ), label([X, Y]).",
        MODEL + "?- pair(P).\n%@ P = [_A, _B], _A in 1..2.",
        ":- module(m, [pair/1]).\n" + MODEL,
        FD + "search(Vs) :- all_different(Vs), label(Vs).",
        FD + "below(X, Max) :- X #> 0, X #< Max, label([X]).",
        FD + "limited(Xs, Max) :- Xs = [_, _], Xs ins 0..3, sum(Xs, #=<, Max), label(Xs).",
        FD + "%! digit(+N) is semidet.\ndigit(N) :- N in 0..9, N > 2.",
        FD + "sign(S, N) :- ( N #> 0 -> S = plus ; S = minus ).",
        FD + "main :- read(Ns), length(Ns, N), X in 0..9, ( N #> 2 -> true ; X #> 1 ), label([X]).",
        POSITIVE + "negative(X) :- \\+ positive(X).",
        POSITIVE + unit("test(a) :- positive(X), var(X)", "test(b, fail) :- positive(X), X = 0"),
        POSITIVE + unit("test(a, blocked(later)) :- positive(_)"),
        FD
        + "small(X) :- X in 1..3.\n"
        + unit("test(a) :- small(X), X \\= 5", "test(b) :- small(X), \\+ X = 4"),
        "next(X, Y) :- freeze(X, Y is X + 1).\n" + unit("test(a) :- next(_, Y), Y \\== 1"),
        "tree(T) :- freeze(T, (T = t(L, R), tree(L), tree(R))).\nmain :- tree(t(_, _)).",
        FD + "main :- X #> 3, X #< 9, fd_dom(X, D), print(D).",
        FD + "multiple(X, K) :- X #= K * _.\nmain :- multiple(0, 0).",
        POSITIVE + "% Why ?- is printed. See also ?- undefined(X).",
    ],
)
def test_it_is_quiet_on_what_is_meant(project, text):
    assert project.lint_text(text).found == []


@pytest.mark.parametrize(
    ("text", "rule", "severity"),
    [
        (MODEL, "pending-constraint", "warning"),
        (MODEL + "other(X) :- X in 1..3, indomain(X).", "pending-constraint", "warning"),
        (KIND, "entry-flounders", "warning"),
        (
            "main :- dif(0, J), ( nth0(J, [a], b) -> true ; true ), keep(J).\nkeep(_).",
            "pending-constraint",
            "warning",
        ),
        (FD + "main :- X #> 0, print(X), label([X]), print(X).", "unbounded-label", "error"),
        (MODEL + "main :- pair(_).", "pending-constraint", "error"),
        (MODEL + "some(X) :- pair([X, _]), indomain(X).\n% ?- some(X).", "pending-constraint", "error"),
        (MODEL + "/* Try\n   ?- pair([X, _]),\n      X > 1.\n*/", "early-use", "error"),
        (MODEL + "main :- pair(P), print(P), fail.\nmain.", "early-use", "warning"),
        (MODEL + "main :- pair([X, Y]), \\+ X #= 1, label([X, Y]).", "dropped-goal", "error"),
        (MODEL + "main :- pair(P), forall(member(X, P), X #> 1), label(P).", "dropped-goal", "error"),
        (
            MODEL + "low(X) :- X #< 2, !.\nlow(2).\nmain :- pair([X, Y]), low(X), label([X, Y]).",
            "early-commit",
            "error",
        ),
        (
            MODEL + "main :- read(_), pair([X, Y]), ( X #> 1 -> true ; Y #= 3 ), label([X, Y]).",
            "early-commit",
            "warning",
        ),
        (
            ":- module(m, [one/2]).\n" + FD + "one(X, Y) :- [X, Y] ins 1..3, label([X]).",
            "pending-constraint",
            "warning",
        ),
        (
            FD + ":- initialization(go).\ngo :- X #> 0, Y #> 0, X + Y #= 30, X #= Y + 6.",
            "entry-flounders",
            "warning",
        ),
        (MODEL + "main :- pair(P), print(P).", "pending-constraint", "error"),
        (FD + "main :- X in 1..9, X #> 2, print(X).", "pending-constraint", "error"),
        (FD + "main :- X in 1..9, X #> 2, print(yes).", "pending-constraint", "warning"),
        (
            MODEL + "main :- Z in 1..2, fd_dom(3, _), pair([X, _]), label([X, Z]).",
            "pending-constraint",
            "error",
        ),
        (FD + "small(X) :- X in 1..3.\n" + unit("test(a) :- small(_)"), "pending-constraint", "warning"),
        (MODEL + "main :- pair(P), print(P), halt.", "early-use", "warning"),
        (
            "serve(S) :- freeze(S, ( S = [] -> true ; S = [say(X)|T], print(X), serve(T) )).\n"
            "main :- serve(S), S = [say(a)|_].",
            "never-woken",
            "error",
        ),
        (
            "skip(S) :- freeze(S, ( S = [] -> true ; S = [_|T], skip(T) )).\nmain :- skip([1|_]).",
            "never-woken",
            "error",
        ),
        (MODEL + "main :- catch((pair([X, _]), X > 0), E, (print(E), halt(1))).", "early-use", "error"),
        ("main :- freeze(L, L = []).", "never-woken", "error"),
        (FD + "main([A]) :- atom_number(A, N), X in 1..N, print(X).", "pending-constraint", "warning"),
        ("main :- freeze(T, T = t(_)).", "never-woken", "error"),
        (FD + "main :- freeze(Last, true), maplist([X]>>(Last = X), [1]).", "dropped-goal", "error"),
        (
            MODEL + "main :- pair(P), M in 1..4, maplist([V]>>(V #< M), P), label([M|P]).",
            "pending-constraint",
            "error",
        ),
        (
            FD + "main :- Vs = [_, _, _], Vs ins 1..4, include(#<(2), Vs, [_]), label(Vs).",
            "early-commit",
            "warning",
        ),
        (FD + "main :- X #\\= 1, label([X]).", "unbounded-label", "error"),
        ("main :- freeze(X, Y is X + 1), Z is Y * 2, X = 1, print(Z).", "early-use", "error"),
        (POSITIVE + unit("test(a) :- positive(_)"), "entry-flounders", "error"),
    ],
)
def test_it_finds_with_no_flags(project, text, rule, severity):
    assert project.lint_text(text).graded == [(rule, severity)]


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        (
            "P = [_], P ins 1..3, findall(V, (member(V, P), V #> 1), _), label(P)",
            "findall/3 copies the variables of `P ins 1..3`, and the copies",
        ),
        ("findall(X, X in 1..3, _)", "label inside it"),
        ("X in 1..3, assertz(cell(X))", "assertz/1 stores a copy without the constraint `X in 1..3`"),
        ("X in 1..3, C #> X, labeling([min(C)], [X])", "label all that the objective depends on"),
        ("dif(X, Y), print(X-Y)", "X and Y are never bound, so `dif(X, Y)` is never decided; bind them"),
    ],
)
def test_the_message_fits_the_fault(project, goal, message):
    assert any(
        message in each["message"] for each in project.lint_text(f"{FD}main :- {goal}.").json["findings"]
    )


def test_the_constraints_of_a_library_may_stay_unless_the_caller_labels_some(project):
    project.write({"pairs.pl": ":- module(pairs3, [pair/1]).\n" + MODEL})
    assert project.lint_text(":- use_module(pairs).\nmain :- pair(_).").found == []
    text = FD + ":- use_module(pairs).\nmain :- pair([X, _]), indomain(X)."
    assert project.lint_text(text).found == [("a.pl", 3, "pending-constraint")]


def test_a_witness_leaves_the_output_unbound(project):
    (finding,) = project.lint_text("twice(Y) :- freeze(X, Y is 2 * X).").json["findings"]
    assert finding["rule"] == "never-woken"
    assert finding["witness"] == {"goal": "twice(Y)", "pending": ["freeze(X, Y is 2*X)"]}


def test_one_wrong_clause_among_hundreds_is_found(project):
    rules = "".join(f"rule(k{n}, X) :- positive({'_' if n == 377 else 'X'}), X > {n}.\n" for n in range(500))
    (finding,) = project.lint_text(rules + POSITIVE).json["findings"]
    assert finding["witness"]["goal"] == "rule(k377, 378)"


def test_a_slip_deep_in_a_grammar_is_found(project):
    text = """
        parse(Codes, Value) :- phrase(("begin", blanks, value(Value), blanks, "end"), Codes).
        value(list(Vs)) --> "[", values(Vs), "]".
        value(pair(K, V)) --> "{", blanks, key(K), ":", value(V), "}".
        value(zero) --> "0".
        values([V|Vs]) --> value(V), ",", values(Vs).
        values([]) --> [].
        key(a) --> "a".
        key(text(Cs)) --> "'", chars(Cs), "'".
        chars([]) --> [].
        chars([0'n|Cs]) --> "/n", chars(Cs).
        chars([C|Cs]) --> [C], { dif(Ch, 39) }, chars(Cs).
        blanks --> " ", blanks.
        blanks --> []."""
    assert project.lint_text(text).found == [("a.pl", 12, "pending-constraint")]


def test_a_comment_that_allows_what_is_meant_is_unused(project):
    assert project.lint_text("% floundercheck: allow never-woken\n" + NATURALS).found == [
        ("a.pl", 1, "unused-allow")
    ]


def test_a_comment_covers_the_same_cause_when_a_test_shows_it_too(project):
    text = "p(X) :- dif(X, f(_)).  % floundercheck: allow pending-constraint\n:- export(p/1).\n"
    assert project.lint_text(":- module(m, []).\n" + text + unit("test(a) :- p(f(1))")).found == []


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        (FD + "% floundercheck: entry p(-)\np(X) :- X in 1..3.  % floundercheck: allow {}", "unproved"),
        ("% floundercheck: allow {}\n" + POSITIVE + unit("test(a) :- positive(_)"), "never-woken"),
    ],
)
def test_a_comment_that_names_the_wrong_rule_is_told_the_right_one(project, text, rule):
    found = {each["rule"]: each["message"] for each in project.lint_text(text.format(rule)).json["findings"]}
    assert found.keys() == {"entry-flounders", "unused-allow"}
    assert found["unused-allow"].endswith("write `allow entry-flounders`")
    assert project.lint_text(text.format("entry-flounders")).found == []


@pytest.mark.parametrize(
    ("clause", "entry"), [("p(-X) :- freeze(X, true).", "p(-X)"), ("p(X) :- freeze(X, true).", "p(-)")]
)
def test_a_signed_variable_in_a_stored_entry_is_a_term_if_the_predicate_takes_one(project, clause, entry):
    commented = project.lint_text("% floundercheck: entry p(-X)\n" + clause)
    configured = project.write({"floundercheck.toml": 'entries = ["p(-X)"]'}).lint_text(clause)
    for result in (commented, configured):
        assert [each["entry"] for each in result.json["entries"]] == [entry]


def test_every_entry_is_listed_on_request(project):
    text = NATURALS + "plain(1).\nreads(F) :- exists_file(F), freeze(X, true), read(X).\nmain :- elsewhere."
    text += "  % floundercheck: allow undefined-call"
    entries = {each["entry"]: each for each in project.lint_text(text, "--show-entries").json["entries"]}
    assert {name: (each["verdict"], each["delays"]) for name, each in entries.items() if "-" not in name} == {
        "first(+)": ("refuted", True),
        "plain(+)": ("proved", False),
        "reads(+)": ("unknown", True),
        "main": ("proved", False),
    }
    assert "lazy list" in entries["first(+)"]["reason"] and "exists_file/1" in entries["reads(+)"]["reason"]
    assert entries["plain(+)"]["reason"] is None and "elsewhere/0" in entries["main"]["reason"]
    assert project.lint("a.pl").json["entries"] == []
    summary = project.run("lint").out.splitlines()
    assert "2 more reach no delay (1 on assumptions)" in summary[1] and "--show-entries" in summary[2]
    shown = project.run("lint", "--show-entries").out
    assert "a.pl:2:1: first(+) (top): refuted" in shown and "plain" not in shown


def test_inputs_are_sought_past_output_that_cannot_be_captured(project):
    text = "p(Sink, X) :- with_output_to(Sink, write(X)), freeze(X, true), freeze(_, true)."
    assert project.lint_text(text).json["problems"] == []


def test_a_model_may_be_labelled_by_a_file_that_is_loaded_by_hand(project):
    project.write({"model.pl": MODEL, "notes.pl": "% pair(P), label(P)."})
    assert project.lint().found == [("model.pl", 2, "pending-constraint")]
    project.write({"main.pl": FD + "main :- pair(P), label(P)."})
    assert project.lint().found == project.lint("model.pl").found == []


@pytest.mark.parametrize("prompt", ["?-", "% ?-"])
def test_a_hidden_constraint_is_only_a_warning_if_the_author_has_seen_the_answer(project, prompt):
    text = f"{MODEL}low(X) :- pair([X, _]), indomain(X).\n{prompt} low(X).\n"
    assert [severity for _, severity in project.lint_text(text + "% Try it.").graded] == ["error"]
    assert [severity for _, severity in project.lint_text(text + "%@ X = 1 ;").graded] == ["warning"]


def test_a_construct_in_an_entry_is_given_no_line(project):
    text = FD + "small(X) :- X #< 2.\n% ?- X in 0..3, \\+ small(X), label([X])."
    (finding,) = project.lint_text(text).json["findings"]
    assert finding["message"].startswith("`X #< 2` is posted inside \\+, which undoes it")


def test_only_the_trigger_of_a_frozen_goal_is_said_to_be_unbound(project):
    text = "later(Var, Goal) :- freeze(Var, Goal).\nmain :- later(X, print(X-Y)), Y = _."
    [finding] = project.lint_text(text).json["findings"]
    assert finding["message"].startswith("X is never bound, so `freeze(Var, Goal)` on line 1")


def test_a_lazy_list_of_a_library_that_has_run_out_is_meant(project):
    library = """:- module(lazy, [lazy_map/3]).
:- meta_predicate lazy_map(2, ?, ?).
lazy_map(P, [X|Xs], [Y|Ys]) :- call(P, X, Y), freeze(Ys, lazy_map(P, Xs, Ys)).
lazy_map(_, [], [])."""
    program = ":- use_module(library(lazy)).\ngo :- freeze(Ys, lazy_map(succ, [], Ys))."
    project.write({"libs/lazy.pl": library, "app/a.pl": program})
    output = project.lint("app", "--library", "libs", "--show-entries")
    assert (output.found, [each["verdict"] for each in output.json["entries"]]) == ([], ["refuted"])

"""Directed runs show the faults that are there, with goals that SWI-Prolog agrees on, and no others."""

import shutil
import subprocess

import pytest
from support.replaying import CASES

from floundercheck.analysis.summaries.table import Summaries
from floundercheck.analysis.usage.grounding import Grounding
from floundercheck.execution.swipl.process import Clean, Seen, Undecided
from floundercheck.execution.witness.directed import DirectedRuns, Lead
from floundercheck.program.load.loader import load, load_text
from floundercheck.syntax.places import Span
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import Var
from floundercheck.verdict.confirmation import Confirmer

STEPS = 20_000


def span_of(program, text):
    """The last place that has this text. `...` stands for the middle of a long one."""
    first, _, last = text.partition("...")
    source = next(each for each in program.sources if first in each.text)
    start = source.text.rindex(first)
    return Span(source, start, source.text.index(last, start + len(first)) + len(last))


def lead_of(program, mode, site, kind="unbound", route=()):
    """`mode` is as `p(+, -)`. A kind may name its variable, as `printed X` does."""
    (kind, _, variable), (module, _, mode) = kind.partition(" "), mode.rpartition(":")
    head = read_term(mode)
    predicate = program.resolve(module or "user", head.name, len(head.args))
    outputs = frozenset(at for at, arg in enumerate(head.args) if arg.name == "-")
    spans = tuple(span_of(program, each) for each in route)
    return Lead(
        predicate, outputs, spans, span_of(program, site), kind, variable=Var(variable) if variable else None
    )


def attempt(program, *lead, grounds=None):
    return DirectedRuns(program, grounds).attempt(lead_of(program, *lead), STEPS)


def stood_in(shown):
    return " ".join(each.name for each in shown.stand_ins)


FAULTS = [
    ("modes/bound_in_failed_condition", "board(+)", 'format("refused...])', "printed Weight", ""),
    ("modes/constraint_on_unbound_list", "shifts", "global_cardinality(Week...])", "unbound", ""),
    ("modes/count_set_in_one_branch", "refresh(+)", "format(...])", "printed Count", ""),
    ("modes/label_on_wrapped_values", "recipe(-)", "label(Amounts)", "refused", ""),
    ("modes/lookup_succeeds_unbound", "sign_out(+)", "atom_concat(...)", "unbound", ""),
    ("modes/negation_before_binding", "available(-)", "\\+ on_loan(Bike, _)", "tested Bike", ""),
    ("modes/recovery_leaves_unbound", "price_in(+, +, -)", "Price is Euros * Rate", "unbound", ""),
    ("modes/sum_before_recursion", "route_km(+, -)", "Total is Km + Rest", "unbound", ""),
    ("modes/swapped_in_recovery", "skip_comment(+, +)", "get_char(Next, In)", "unbound", ""),
    ("modes/swapped_in_recovery", "count_marks(+, -)", "get_char(Next, In)", "unbound", "open/3 get_char/2"),
    ("modes/width_unset_for_blank", "add_lines(+, +, -)", "Ink1 is Ink0 + Width", "unbound", ""),
    (
        "modes/width_unset_for_blank",
        "ink_needed(+, -)",
        "Ink1 is Ink0 + Width",
        "unbound",
        "read_file_to_string/3",
    ),
    ("reports/behind_a_dict", "go", "A #< B", "waits", ""),
    ("reports/misspelt_behind_flag", "accept(+)", "freeze(...30)", "waits", ""),
    ("reports/misspelt_behind_table", "accept(+, +)", "freeze(Quantiy...Available)", "waits", "in_stock/2"),
]


@pytest.mark.parametrize(("case", "mode", "site", "kind", "stand_ins"), FAULTS)
def test_a_fault_is_shown_and_swi_prolog_agrees(case, mode, site, kind, stand_ins, swipl):
    program = load([str(CASES / f"{case}.pl")])
    shown = attempt(program, mode, site, kind)
    assert stood_in(shown) == stand_ins
    assert shown.calls[-1] == shown.lead.site and not shown.caught
    assert (shown.witness is not None) == (kind == "waits")
    assert type(Confirmer(program).replay(shown)) is (Undecided if stand_ins else Seen)


@pytest.mark.parametrize(
    ("case", "mode", "site", "kind"),
    [
        ("argument_check_clause", "padded(+, -)", "Padded is Size + 1", "unbound"),
        ("ball_tested_by_var", "half_of(+, -)", "Half is Count // 2", "unbound"),
        ("cleanup_binds_result", "closing_count(-)", "Next is Count + 1", "unbound"),
        ("dict_access_binds", "key_length(+, -)", "atom_length(Key, Length)", "unbound"),
        ("difference_list_closed_later", "path_name(-)", "atomic_list_concat(...)", "unbound"),
        ("flag_guards_accumulator", "lightest(+, -)", "Least1 is min(W, Least0)", "unbound"),
        ("hole_filled_by_one_pass", "stall_rent(+, -)", "Total is Rent + 1", "unbound"),
        ("must_be_admits_variable", "lamp_report(-)", "must_be(state_if_given, State)", "unbound"),
        ("must_be_as_last_resort", "fee(+, -)", "Fee is 2 * Rate", "unbound"),
        ("same_fact_tested_twice", "poll(+, +)", 'format("error...])', "printed Ball"),
        ("same_test_in_callee", "list_price(+, -)", "Quantity >= From", "unbound"),
        ("thrower_from_elsewhere", "postage(+, -)", "Pence is 2 * Zone", "unbound"),
        ("two_way_converter", "in_pence(+, -)", "Pounds is Pence // 100", "unbound"),
        ("unbound_means_no_value", "narrowest(+, +, -)", "Least is min(Old, New)", "unbound"),
    ],
)
def test_an_impossible_path_is_not_shown(case, mode, site, kind):
    program = load([str(CASES / "quiet" / f"{case}.pl")])
    assert attempt(program, mode, site, kind, grounds=all_ground) is None


def all_ground(predicate, _):
    return frozenset(range(predicate.arity))


GUARDS = [
    "X > 12, Y is X * 2, Y < 30, Y =\\= 26",
    "integer(X), X > 3, Z is X - 9, Z = 0",
    "X = f(A, B), A > B, B > 10",
    "\\+ atom(X), \\+ X = [], \\+ X = [_|_], X \\== 1, \\+ number(X)",
    "memberchk(X, [a, b, c]), X \\== a, \\+ memberchk(X, [b])",
    "( X = [_|_] -> fail ; true ), is_list(X)",
    "findall(A, member(A-1, X), [_, _])",
    "forall(member(A, X), A > 5), X = [_|_]",
    "length(X, 3), last(X, z), nth1(2, X, 7)",
    "sum_list(X, Sum), Sum > 100",
    "X < 10 ** 400, X < inf, X > 2.5",
    "atom_length(X, N), N > 4",
    "atom_concat(door_, X, Door), Door == door_7",
    "sub_atom(X, 0, _, _, pre), X \\== pre",
    "atom_codes(X, [0'#, C|_]), code_type(C, digit)",
    'split_string(X, ",", "", [A, B]), A == "go", number_string(N, B), N > 5',
    "atomic_list_concat([_, b], -, X)",
    "X =.. [point, A, _], A > 2",
    "get_dict(size, X, N), N > 2, _{name: a} :< X, \\+ get_dict(other, X, _)",
    "option(depth(D), X, 0), D > 3",
    "get_assoc(k, X, V), V == found",
    "must_be(between(5, 9), X)",
    "call(X, 1, Out), atom(Out)",
    "format(X, '~w', [a]), nl(X)",
    "freeze(V, V > 3), V = X",
    "catch((atom_number(X, _), throw(up)), up, true)",
    "phrase((`ab`, [_]), X)",
]


def test_guards_are_solved_with_inputs_that_swi_prolog_accepts(swipl, tmp_path):
    clauses = (f"p{n}(X) :- {guard}, _ is _U{n} + 1.\n" for n, guard in enumerate(GUARDS))
    (file := tmp_path / "guards.pl").write_text("".join(clauses))
    program = load([str(file)])
    shown = {guard: attempt(program, f"p{n}(+)", f"_ is _U{n} + 1") for n, guard in enumerate(GUARDS)}
    assert [guard for guard, each in shown.items() if not each or each.stand_ins] == []
    goals = [f"catch(({each.text}), error(E, context(_:P, _)), (print(E-P), nl))" for each in shown.values()]
    command = [swipl, "-q", *(word for goal in goals for word in ("-g", goal)), "-t", "halt", file]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    assert [each for each in lines if each != "a"] == ["instantiation_error-(is)/2"] * len(GUARDS)


@pytest.mark.parametrize(
    "text",
    [
        "p(X) :- X > 5, X < 3, _ is _U + 1.",
        "p(X) :- \\+ X = f(_), X = f(1), _ is _U + 1.",
        "p(X) :- var(X), _ is _U + 1.",
        "p(X) :- q(X), X == b, _ is _U + 1.\nq(X) :- X == b, !, fail.\nq(_).",
        "p(_) :- missing(_), _ is _U + 1.",
        "p(_) :- _ is _ + 2, _ is _U + 1.",
        "p(X) :- ( exists_file(X) -> _U = 1 ; true ), exists_file(X), _ is _U + 1.",
        "p(X) :- ( open(X, read, _) -> _U = 1 ; true ), _ is _U + 1.",
        "p(X) :- process_create(X, [], [process(_U)]), _ is _U + 1.",
        ":- dynamic d/1.\np(X) :- \\+ d(X), d(X), _ is _U + 1.",
        ":- dynamic d/1.\np(X) :- retractall(d(_)), d(X), _ is _U + 1.",
        ":- dynamic d/1.\nadd :- assertz(d(on)).\np(_) :- d(off), _ is _U + 1.",
        "p(G) :- call(G, _U), _ is _U + 1.",
        "p(X) :- ( X == a -> _U = 1 ; tty_clear ), _ is _U + 1.",
    ],
)
def test_nothing_made_up_opens_a_path_or_leaves_a_variable_unbound(text):
    assert attempt(load_text(text), "p(+)", "_ is _U + 1") is None


def test_a_made_up_input_is_not_what_a_built_in_refuses():
    program = load_text("p(X) :- \\+ number(X), _ is X + 1.\nq(X) :- X == none, _ is X + 2.")
    assert attempt(program, "p(+)", "_ is X + 1", "refused") is None
    assert attempt(program, "q(+)", "_ is X + 2", "refused").text == "q(none)"


def test_only_a_predicate_that_is_vouched_for_and_cannot_be_run_is_stood_in_for():
    program = load_text(
        "p(X) :- far(X, Y), Y > 3, _ is _U + 1.\nfar(X, Y) :- missing(X, Y).\n"
        "q(X) :- near(X, Y), Y > 3, _ is _V + 1.\nnear(_, 1)."
    )

    def grounds(predicate, given):
        return frozenset({0, 1}) if predicate.clauses and given == {0} else None

    assert attempt(program, "p(+)", "_ is _U + 1") is None
    shown = attempt(program, "p(+)", "_ is _U + 1", grounds=grounds)
    assert [(each.name, each.basis) for each in shown.stand_ins] == [("far/2", "analysis")]
    assert attempt(program, "p(+)", "_ is _U + 1", grounds=lambda _, given: given) is None
    assert attempt(program, "q(+)", "_ is _V + 1", grounds=grounds) is None


@pytest.mark.parametrize(
    ("last", "is_shown"), [("R = 0", True), ("true", False), ("R = 0, assertz(done)", False), ("fail", False)]
)
def test_the_analysis_vouches_for_a_long_calculation_only_if_it_does_no_more(last, is_shown):
    program = load_text(
        f"count(N, R) :- ( N > 0 -> M is N - 1, count(M, R) ; {last} ).\np :- count(999999, _R), _ is _U + 1."
    )
    shown = attempt(program, "p", "_ is _U + 1", grounds=Grounding(Summaries(program)).on_success)
    assert (shown and stood_in(shown)) == ("count/2" if is_shown else None)


@pytest.mark.parametrize(
    ("recovery", "caught"), [("true", True), ("throw(E)", False), ("print(E), halt(1)", False)]
)
def test_an_error_that_is_caught_is_said_to_be(recovery, caught, swipl):
    program = load_text(f"p :- catch(q, E, ({recovery})).\nq :- _ is _U + 1.")
    shown = attempt(program, "p", "_ is _U + 1")
    assert (shown.caught, [each.text for each in shown.calls]) == (caught, ["q", "_ is _U + 1"])
    assert Confirmer(program).replay(shown) == Seen()


@pytest.mark.parametrize(("site", "kind"), [("_ is Y + 1", "unbound"), ("print(Y)", "printed Y")])
def test_swi_prolog_refutes_a_goal_that_does_not_show_the_fault(site, kind, swipl):
    program = load_text("p(X) :- ( X == a -> Y = 1 ; true ), print(Y), _ is Y + 1.")
    wrong = attempt(program, "p(+)", site, kind)._replace(goal=read_term("p(a)"), text="p(a)")
    assert type(Confirmer(program).replay(wrong)) is Clean


def test_a_library_whose_rules_must_match_refuses_a_variable_too(swipl):
    program = load_text("p :- sum_list(_U, _).")
    assert Confirmer(program).replay(attempt(program, "p", "sum_list(_U, _)")) == Seen()
    assert attempt(program, "p", "sum_list(_U, _)", "refused") is None


def test_a_written_goal_is_run_as_it_is():
    program = load_text("p(X) :- X > 1, _ is _U + 1.")
    lead = lead_of(program, "p(+)", "_ is _U + 1")
    shown = [
        DirectedRuns(program).attempt(lead._replace(goal=(read_term(g), "user")), STEPS)
        for g in ("p(2)", "p(1)")
    ]
    assert [each and each.text for each in shown] == ["p(2)", None]


def test_a_route_finds_one_clause_among_many():
    table = "".join(f"v(k{n}, {n}).\n" for n in range(500))
    program = load_text(f"{table}v(odd(_), _).\n{table}p(K) :- v(K, V), _ is V + 1.")
    assert attempt(program, "p(+)", "_ is V + 1", "unbound", ["v(odd(_), _)."]).text.startswith("p(odd(")


def test_the_result_depends_neither_on_other_clauses_nor_on_earlier_attempts():
    text = "".join(f"p{n}(X) :- {guard}, _ is _U{n} + 1.\n" for n, guard in enumerate(GUARDS))
    whole = load_text(text)
    runs = DirectedRuns(whole)
    for n, line in reversed(list(enumerate(text.splitlines()))):
        lead = f"p{n}(+)", f"_ is _U{n} + 1"
        assert runs.attempt(lead_of(whole, *lead), STEPS).text == attempt(load_text(line), *lead).text


ROSTER = CASES / "applications" / "roster"


@pytest.mark.parametrize(
    ("patch", "mode", "site", "kind"),
    [
        ("M01", "pay:add_wage(+, +, +, -)", "Wage is (Hours...rate", "unbound"),
        ("M02", "report:print_row(+, +, +)", 'format("~d h...])', "printed Band"),
        ("M03", "report:mean(+, -)", "Mean is Sum / Count", "unbound"),
        ("M04", "store:staff_index(-)", "N0 is N + 1", "unbound"),
        ("M06", "pay:add_wage(+, +, +, -)", "Hours > 12", "unbound"),
        ("M07", "report:print_row(+, +, +)", "Hours =:= 0", "unbound"),
        ("M09", "report:idle_staff(+, -)", "\\+ works(Row)", "tested Row"),
        ("D06", "validate:valid_request(+, +)", "freeze(Wieght...0)", "waits"),
        ("D08", "store:add_shift(+)", "when((nonvar(Hours)...96)", "waits"),
        ("D09", "model:senior_on(+, +, +, -)", "N #>= N0", "waits"),
    ],
)
def test_a_mistake_in_an_application_is_shown_from_the_nearest_predicate(patch, mode, site, kind, tmp_path):
    shutil.copytree(ROSTER / "app", app := tmp_path / "app")
    subprocess.run(["git", "apply", ROSTER / "patches" / f"{patch}.patch"], cwd=app, check=True)
    assert attempt(load([str(app / "main.pl")]), mode, site, kind)


def test_a_test_of_an_application_is_run_with_rows_in_place_of_its_files(tmp_path):
    shutil.copytree(ROSTER / "app", app := tmp_path / "app")
    subprocess.run(["git", "apply", ROSTER / "patches" / "M05.patch"], cwd=app, check=True)
    program = load([str(app / "test" / "roster.plt")])
    test = next(each for each in program.tests if each.name.name == "best")
    lead = lead_of(program, "model:row_of(+, +, +, -)", "get_assoc(Index, Id, N)", "refused")
    shown = DirectedRuns(program).attempt(lead._replace(goal=(test.goal, test.module)), STEPS)
    assert {each.basis for each in shown.stand_ins} == {"asserts"}

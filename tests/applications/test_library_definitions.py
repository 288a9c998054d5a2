"""The definitions in `builtins/libraries/`, and the table of flags, as a whole."""

from support.loading import load_files
from support.running import finish
from support.swi import run_swipl

from floundercheck.execution.interpreter.interpreter import PRIMITIVES, Interpreter
from floundercheck.program.core.goals import Call, subgoals
from floundercheck.program.core.predicates import SYSTEM
from floundercheck.program.library.catalogue import RUN_TABLE
from floundercheck.program.library.flags import may_exist, usual_flags
from floundercheck.program.library.tables import table
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import variant_key

PROGRAM = load_text("", dialect="swi")
LIBRARY = PROGRAM.library
KEYS = sorted(
    {(name, len(rule.args)) for name in table(RUN_TABLE).texts for rule in table(RUN_TABLE).rules(name)}
)


def as_programs_see_it(key):
    return LIBRARY.lookup(*key) or next(
        (LIBRARY.exported(each, key) for each in LIBRARY.index.exporting(key)), None
    )


def test_each_definition_is_used_for_a_predicate_of_swi_prolog():
    seen = {key: as_programs_see_it(key) for key in KEYS}
    assert [key for key, each in seen.items() if each is None and key[0][0] != "$"] == []
    assert [key for key, each in seen.items() if each and (each.clauses or key in PRIMITIVES)] == []


def test_a_closure_reaches_its_definition_with_its_module():
    seen = {key: each for key in KEYS if (each := as_programs_see_it(key))}
    wanted = {key: set(LIBRARY.for_runs(key).meta_arguments) for key in seen}
    assert [key for key, each in seen.items() if not wanted[key] <= set(each.meta_arguments)] == []


def test_whatever_a_definition_calls_can_be_run():
    bodies = (PROGRAM.body(clause) for key in KEYS for clause in LIBRARY.for_runs(key).clauses)
    called = {goal.predicate for body in bodies for goal in subgoals(body) if type(goal) is Call}
    assert {each.module for each in called} == {SYSTEM}
    lacking = (each for each in called if not (each.clauses or each.key in PRIMITIVES or each.key in KEYS))
    assert sorted(map(str, lacking)) == []


def test_the_usual_flags_are_those_of_swi_prolog(swipl):
    done = run_swipl(swipl, ["forall(current_prolog_flag(F, V), format('~q~n', [F-V]))"], check=True)
    theirs = {pair.args[0].name: pair.args[1] for pair in map(read_term, done.stdout.splitlines())}
    assert [name for name in theirs if not may_exist(name)] == []
    varying = {
        "argv",
        "cpu_count",
        "encoding",
        "timezone",
        "tmp_dir",
        "version",
        "version_data",
        "gmp_version",
    }
    shared = usual_flags().keys() & theirs.keys() - varying
    assert len(shared) > 40
    assert [name for name in shared if variant_key(theirs[name]) != variant_key(usual_flags()[name])] == []


def test_a_module_knows_its_file(tmp_path):
    text = ":- module(a, []).\nfile(File) :- context_module(M), module_property(M, file(File)).\n"
    run = Interpreter(load_files(tmp_path, {"a": text})).run(read_term("file(_)"), "a", steps=1_000)
    assert [answer.goal.args[0].name for answer in run] == [str(tmp_path / "a.pl")]


def test_a_run_says_why_a_directive_left_the_database_unknown():
    run, _ = finish(":- dynamic p/0.\n:- log_somewhere(started).\n", "p")
    assert run.stopped.message.endswith(", where log_somewhere/1 is not defined in the files that were read")

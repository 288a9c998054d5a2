"""After an edit, `lint` redoes only the work that the edit can affect, and says what a cold run says."""

import random
import re
import shutil
from collections import Counter
from pathlib import Path

import pytest
from audit.generator import generated_subject
from support.edits import cold, compare_after_edits, differences, warm

from floundercheck.program.program import Program
from floundercheck.store import records

CASES = Path(__file__).parents[1] / "cases"
LIBRARY = """:- module(shared, [total/2, later/1]).
total([], 0).
total([X|Xs], Sum) :- total(Xs, Rest), add(X, Rest, Sum).
add(X, Y, Z) :- Z is X + Y.
later(X) :- freeze(X, add(X, 1, _))."""
CHAIN = """main :- first(X), second(X).
first(X) :- third(X).
third(1).
second(X) :- freeze(X, print(X)).
other(X) :- freeze(Y, X = Y), Y = 1."""


def counted():
    warm(counts := Counter())
    return counts


@pytest.mark.parametrize("case", sorted((CASES / "edits").iterdir()), ids=lambda path: path.stem)
def test_an_edit_that_bears_on_a_result_from_afar(project, case):
    """A case has the text of each file before the edit, and then of each that the edit changes."""
    _, *parts = re.split(r"(?m)^=== (\w+): (.*)\n", case.read_text())
    files = list(zip(parts[::3], parts[1::3], parts[2::3], strict=True))
    project.write({name: text for when, name, text in files if when == "before"})
    before = warm(Counter())
    project.write({name: text for when, name, text in files if when == "after"})
    for name in (name for when, name, _ in files if when == "deleted"):
        Path(name).unlink()
    after = warm(Counter())
    assert after != before and not list(differences(cold(), after))


@pytest.mark.parametrize("seed", range(8))
def test_random_edits_of_generated_programs(project, seed):
    with generated_subject(seed) as subject:
        shutil.copytree(subject.root, "program")
    counts = Counter()
    assert not any(compare_after_edits(random.Random(seed), 3, counts))
    assert counts["summaries reused"] > 0


def test_random_edits_of_an_application(project):
    shutil.copytree(CASES / "applications" / "lending" / "app", "app")
    counts = Counter()
    assert not any(compare_after_edits(random.Random(0), 3, counts))
    assert counts["results reused"] > 0 and counts["summaries reused"] > 4 * counts["summaries done"] > 0


def test_moving_every_line_redoes_nothing(project):
    project.write({"a.pl": CHAIN.replace("third(1)", "third(_)")})
    before = warm(Counter())
    project.write({"a.pl": "% A remark.\n\n" + CHAIN.replace("third(1)", "third(_)")})
    after = warm(counts := Counter())
    assert counts["summaries done"] == counts["results done"] == 0 < counts["results reused"]
    assert [each["line"] + 2 for each in before["findings"]] == [each["line"] for each in after["findings"]]
    assert before["findings"] and not list(differences(cold(), after))


def test_an_edit_redoes_the_callers_only_while_what_they_learn_changes(project):
    project.write({"a.pl": CHAIN})
    every = counted()
    project.write({"a.pl": CHAIN.replace("third(1)", "third( 1 )")})
    spaced = counted()
    project.write({"a.pl": CHAIN.replace("third(1)", "third(_)")})
    changed = counted()
    assert 0 < spaced["summaries done"] < changed["summaries done"] < every["summaries done"]
    assert changed["results reused"] > 0 < changed["results done"]


def test_programs_that_share_a_module_compile_and_summarise_it_once(project, monkeypatch):
    user = ":- use_module(shared).\nmain :- total([1, 2], Sum), print(Sum)."
    project.write({"shared.pl": LIBRARY, "a.pl": user, "b.pl": user, "c.pl": user, "d.pl": user})
    compiled, body = set(), Program.body

    def noting(program, clause):
        if clause.span and clause.span.text.startswith("add("):
            compiled.add(program.sources[0].path)
        return body(program, clause)

    monkeypatch.setattr(Program, "body", noting)
    assert project.lint(".", "--no-cache", "--jobs=1", "--steps=0").status == 0
    assert len(compiled) <= 2  # its owner looks for faults in all of it, and the others only in their calls


def test_a_module_is_summarised_again_where_it_means_something_else(project):
    module = ":- module(shared, [go/1]).\ngo(X) :- hook(X)."
    user = ":- use_module(shared).\nmain :- go(_).\n"
    project.write(
        {"shared.pl": module, "a.pl": user + "hook(1).", "b.pl": user + "hook(X) :- freeze(X, true)."}
    )
    shared = project.lint(".", "--no-cache", "--jobs=1", "--show-entries").json
    verdicts = {each["path"]: each["verdict"] for each in shared["entries"] if each["entry"] == "main"}
    assert verdicts == {"a.pl": "proved", "b.pl": "refuted"}


def test_work_is_stored_as_it_goes_so_that_it_outlives_a_killed_process(project, monkeypatch):
    project.write({"a.pl": CHAIN})
    with monkeypatch.context() as patch:
        patch.setattr(records, "FIRST_SAVE", 0)
        patch.setattr(records.Records, "end_program", lambda _: (_ for _ in ()).throw(SystemExit))
        with pytest.raises(SystemExit):
            warm(Counter())
    counts = counted()
    assert counts["summaries done"] == 0 < counts["summaries reused"]


@pytest.mark.parametrize(
    "term",
    [
        "9" * 5_000,
        f"1r{'7' * 5_000}",
        "[-0.0, 1.0Inf, 1.5NaN]",
        """["a.pl:1:1", '[]', f(), _{k: 1}, 'é\\n']""",
        str([0] * 40_000),
    ],
    ids=["integer", "rational", "floats", "texts", "list"],
)
def test_odd_terms_are_stored_whole_or_not_at_all(project, term):
    text = f"value({term}).\nwait(_, X) :- freeze(X, true).\n:- value(V), maplist(wait({term}), [V, _])."
    project.write({"a.pl": text})
    warm(Counter())
    project.write({"a.pl": f"\n{text}"})
    after = warm(counts := Counter())
    assert after["findings"] and counts["summaries reused"] and not list(differences(cold(), after))

"""Probes SWI-Prolog's built-ins, to find their signatures and to test them.

    python -m support.signatures atom_length succ     # from `tests`: what their samples show, and any faults
    python -m support.signatures                      # the faults in all signatures, with every variation

`program/library/builtins/probe.pl` does the probing, in a scratch folder. This file restates the tables as
Prolog facts for it.
"""

import os
import shutil
import sys
import tempfile
from collections import defaultdict
from functools import cache
from pathlib import Path

from support.swi import run_swipl

from floundercheck.program.core.signatures import Act
from floundercheck.program.library.catalogue import COMMON_TABLES
from floundercheck.program.library.notation import read_signature
from floundercheck.program.library.rows import rows_of
from floundercheck.program.library.tables import read_entry, table
from floundercheck.program.library.traits import signature_of, trait
from floundercheck.syntax.terms import Struct, Var, make_list, struct, variables
from floundercheck.syntax.writer import write_atom, write_term

HERE = Path(__file__).parents[1] / "program/library/builtins"
TABLES = [table(name) for name in (*COMMON_TABLES, "grammars", "sequences", "clpfd")]
# Each has a sample in `system_samples.pl`.
DIRECTIVES = [*(f"~{letter}" for letter in "wpqkidDIefgacs@"), "~8r", "~8R", "~*c", "~W", "~t~a~4|~n~N~~"]


def written_signatures():
    return [
        signature for each in TABLES for name in each.texts for signature in each.signatures(name).values()
    ]


def _atoms(names):
    return make_list([Struct(name.lower()) for name in names])


def _type(type_):
    if type_.functors:
        functors = make_list([struct("/", Struct(name), arity) for name, arity in sorted(type_.functors)])
        return struct("one_of", functors, _type(type_._replace(functors=None)))
    element = _type(type_.element) if type_.element else Struct("none")
    return struct(
        "type", _atoms(sort.name for sort in type_.sorts), Struct(type_.degree.name.lower()), element
    )


def _typed(group):
    return make_list([struct("-", term, _type(type_)) for term, type_ in group])


def _claims(signature):
    is_exact = "exact" in signature.traits
    stated = signature._replace(traits=signature.traits - {"exact"}, effects=()) if is_exact else signature
    claims = {
        "needs": make_list([_typed(way) for way in signature.needs]),
        "suffices": make_list([_typed(way) for way in signature.suffices]),
        "takes": _typed(signature.takes),
        "unbound": make_list(signature.unbound),
        "gives": _typed(signature.gives),
        "yields": _typed(signature.yields),
        "effects": make_list([struct(act.value, term) for act, term in signature.effects]),
        "traits": _atoms(signature.traits),
        "closures": make_list([position + 1 for position in signature.closures]),
        "row": rows_of(stated._replace(cases=()))[0].body,
    }
    return make_list([struct(name, claim) for name, claim in claims.items()])


def _facts(signature):
    for case in (*signature.cases, signature):
        yield struct("signature", Struct(case.name, case.args), _claims(case))
    for row in rows_of(signature):
        yield struct("~>", Struct(signature.name, row.args), row.body)


def _format_cases():
    """What `of_call` makes of each directive, as if it were a case of format/3."""
    for text in DIRECTIVES:
        args = make_list([Var() for _ in range(2 if text in ("~*c", "~W") else 1)])
        case = signature_of(("format", 3)).of_call((struct("atom", Var()), text, args))
        assert not case.acted_on(Act.FORMATS)
        yield struct("signature", Struct("format", case.args), _claims(case))


def _declared(kind, key):
    return struct("declared", Struct(kind), Struct(key[0], tuple(Var() for _ in range(key[1]))))


def _written(facts):
    for fact in facts:
        yield write_term(fact, names={each: f"_V{n}" for n, each in enumerate(variables(fact))}) + " ."


@cache
def tables_text():
    """Definitions and macros as they stand, rows written with `~>`, and `signature/2` and `declared/2`."""
    rules = [text for each in TABLES for texts in each.texts.values() for text in texts if text[:3] != ":: "]
    declared = [(kind, key, each) for each in TABLES for key, kind in each.declared.items()]
    signatures = written_signatures()
    signatures += [
        each.signature(*key) for kind, key, each in declared if kind in ("inert", "grounds", "fetch")
    ]
    facts = [*_format_cases(), *(fact for signature in signatures for fact in _facts(signature))]
    facts += [_declared(kind, key) for kind, key, _ in declared] + [
        _declared("iso", key) for key in trait("iso")
    ]
    return "\n".join([*rules, *_written(facts), ""])


def judged(swipl, directory, goal, first="", *, samples=("samples.pl",)):
    """The lines that a goal of the judge reports. The entry `first` goes ahead of the tables' own."""
    if first.startswith(":: "):
        first = "\n".join(_written(_facts(read_signature(read_entry(first[3:])))))
    (directory / "data.txt").write_text("f(X).\n")
    (directory / "tables").write_text(f"{first}\n{tables_text()}", encoding="utf-8")
    reads = ["read_table(tables)", *(f"read_samples({write_atom(str(HERE / name))})" for name in samples)]
    script = ", ".join([*reads, "set_random(seed(1))", goal])
    scratch = {**os.environ, "TMP": str(directory), "TEMP": str(directory)}
    done = run_swipl(
        swipl, [script], HERE / "judge.pl", cwd=directory, env=scratch, timeout=900, errors="replace"
    )
    assert done.returncode == 0, done.stderr.replace("checked\n", "")[-2000:]
    return done.stderr.splitlines()


def probed(swipl, directory, goal, first=""):
    """The same with the samples that change the system, which only the probes may call."""
    return judged(swipl, directory, goal, first, samples=("samples.pl", "system_samples.pl"))


def only(*names):
    """A goal that drops the samples of all other built-ins."""
    return f"keep_samples({write_term(make_list([Struct(name) for name in names]))})"


def main(names):
    with tempfile.TemporaryDirectory() as directory:
        goal = f"{only(*names)}, assertz(is_showing), probe_all(1)" if names else "probe_all(1), sampled"
        lines = probed(os.environ.get("SWIPL") or shutil.which("swipl"), Path(directory), goal)
    found = defaultdict(dict)
    for where, _, what in (line[6:].rpartition(": ") for line in lines if line.startswith("found ")):
        found[where][what] = None
    print(*(f"found {where}: {', '.join(found[where])}" for where in sorted(found)), sep="\n")
    print(*(line for line in lines if line.startswith(("fault", "crashed"))), sep="\n")
    print(lines.count("checked"), "calls agree with their signatures")
    return any(line.startswith("fault") for line in lines)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""Writes the index of a Prolog's standard libraries, in src/floundercheck/program/library/standard/.

    .venv/bin/python scripts/index/write_index.py swi             # asks `swipl`, and SWI-Prolog 10 from npm
    .venv/bin/python scripts/index/write_index.py scryer FOLDER   # reads the sources in Scryer's src/lib

Only facts are kept: names, operators, meta-arguments, what a predicate needs, and what its calls can reach.
"""

import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from needs import argument_words

from floundercheck.graphs import reachable
from floundercheck.program.compile.clauses import read_clause
from floundercheck.program.core.signatures import Act
from floundercheck.program.library.catalogue import COMMON_TABLES
from floundercheck.program.library.index import DIRECTORY
from floundercheck.program.library.tables import table
from floundercheck.program.load import specs
from floundercheck.syntax.decoding import read_source
from floundercheck.syntax.places import Diagnostic
from floundercheck.syntax.reader import Reader, Syntax
from floundercheck.syntax.terms import Struct, functor_names, has_functor
from floundercheck.syntax.writer import write_term

HERE = Path(__file__).parent
UNKNOWN_GOAL = "?"


def built_ins_that(*acts, also=""):
    """The names of the built-ins whose signatures have one of these effects, and of some that have none."""
    signatures = (
        signature
        for each in map(table, (*COMMON_TABLES, "scryer"))
        for name in each.texts
        for signature in each.signatures(name).values()
    )
    found = {each.name for each in signatures if each.acted_on(*acts) and "never_returns" not in each.traits}
    return (found | set(also.split())) - REPORTING


# Libraries use these to report and to read their settings, and not on the terms that they are given.
REPORTING = {"print_message", "print_message_lines", "thread_property"}
REPORTING |= {"current_prolog_flag", "set_prolog_flag", "create_prolog_flag"}
DELAYING = built_ins_that(
    Act.ATTRIBUTES, also="freeze $freeze put_attrs put_atts $put_to_attr_list reset shift call_continuation"
) - {"del_attr"}
MUTATING = built_ins_that(Act.MUTATES)
STORING = built_ins_that(Act.STORES, also="thread_signal thread_exit engine_yield")
FETCHING = built_ins_that(Act.FETCHES, also="engine_fetch")
ASSERTING = built_ins_that(Act.STRIPS)
COPYING = built_ins_that(Act.COPIES, Act.COLLECTS) | STORING | ASSERTING | MUTATING
PLAIN_EFFECTS = ("delays", "copies", "stores", "fetches", "mutates")
CATCHING = {"catch", "catch_with_backtrace"}


@dataclass
class Library:
    module: str
    rewrites: bool = False
    operators: set = field(default_factory=set)
    exports: dict = field(default_factory=dict)  # (name, arity): (words, meta)


def libraries_of(facts):
    """From the facts that describe_swi.pl prints, or that `scryer_facts` finds."""
    libraries, exports, callers = {}, [], defaultdict(list)
    for kind, subject, *rest in facts:
        if kind == "library":
            libraries[subject] = Library(*rest)
        elif kind == "operator":
            libraries[subject].operators.add((int(rest[0]), *rest[1:]))
        elif kind == "rewrites":
            libraries[subject].rewrites = True
        elif kind == "export":
            exports.append((libraries[subject], *rest))
        else:
            for callee in rest:
                callers[callee].append(subject)
    reaching = effects(callers)
    # A library that is given goals may keep them, or find them on the stack, and call them from anywhere.
    given_goals = {library.module for library, _, _, _, meta, _ in exports if has_goals(meta)}
    storing = {
        library.module
        for library, _, _, node, meta, _ in exports
        if has_goals(meta) and node in reaching["asserts"]
    }
    for library, name, arity, node, meta, autoloaded in exports:
        words = {effect for effect in PLAIN_EFFECTS if node in reaching[effect]}
        finds_goals = library.module in given_goals and node in reaching["looks up"] and not has_goals(meta)
        if (library.module in storing or finds_goals) and node in reaching["calls nearby"]:
            words.add("calls")
        if node in reaching["catches"]:  # an error holds a copy of an argument, or of anything in a goal
            words.add("catches" if has_goals(meta.replace(":", "?")) else "copies")
        if ":" in meta and node in reaching["calls"]:
            words.add("calls")
        if has_goals(meta.replace(":", "?")) and node not in reaching["calls"]:
            words.add("copies")  # it is foreign, or keeps its goal for later
        if "stores" in words:
            words.discard("copies")  # which that implies
        if autoloaded == "true":
            words.add("autoloaded")
        library.exports[name, int(arity)] = (words, meta)
    return libraries


def marks_of(meta):
    """Those of a meta_predicate declaration, with `?` for every mode."""
    return [mark if mark.isdigit() or mark in ("^", "//", ":") else "?" for mark in meta.split(",")]


def has_goals(meta):
    return set(marks_of(meta)) != {"?"}


def effects(callers):
    """The predicates that can reach each effect. Some are followed only inside one module."""

    def built_ins(names):
        return [node for node in callers if module(node) == "system" and name(node) in names]

    def module(node):
        return node.partition(":")[0]

    def name(node):
        return node.partition(":")[2].rpartition("/")[0].strip("'")

    def all_callers(node):
        return callers.get(node, ())

    def near_callers(node):
        return [each for each in all_callers(node) if module(node) in ("system", module(each))]

    return {
        "delays": set(reachable(built_ins(DELAYING), all_callers)),
        "copies": set(reachable(built_ins(COPYING), all_callers)),
        "mutates": set(reachable(built_ins(MUTATING), near_callers)),
        "stores": set(reachable(built_ins(STORING), all_callers)),
        "fetches": set(reachable(built_ins(FETCHING), all_callers)),
        "catches": set(reachable(built_ins(CATCHING), near_callers)),
        "asserts": set(reachable(built_ins(ASSERTING), near_callers)),
        "looks up": set(reachable(built_ins(FETCHING | {"prolog_frame_attribute"}), near_callers)),
        "calls nearby": set(reachable(callers[UNKNOWN_GOAL], near_callers)),
        "calls": set(reachable([UNKNOWN_GOAL], all_callers)),
    }


def swi_libraries():
    sys.path.insert(0, str(HERE.parents[1] / "tests"))
    from support.judges import Judge

    script = HERE / "describe_swi.pl"
    command = ["swipl", "-q", "-f", "none", "--no-packs", "-g", "describe,halt", script]
    installed = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8")
    newest = Judge("swi")
    newest.run(script.read_text(), ["describe"])
    merged = {}
    for lines in (installed.stdout.splitlines(), newest.messages):
        facts = [line.split("\t")[1:] for line in lines if line.startswith("fact\t")]
        if not facts:
            sys.exit("a SWI-Prolog described no library")
        for name, library in libraries_of(facts).items():
            known = merged.setdefault(name, library)
            known.rewrites |= library.rewrites
            known.operators |= library.operators
            for key, (words, meta) in library.exports.items():
                old_words, old_meta = known.exports.get(key, (set(), ""))
                known.exports[key] = (words | old_words, meta or old_meta)
    add_needs(merged)
    return merged


def add_needs(libraries):
    """From the sources of the SWI-Prolog that is installed."""
    options = "[file_type(prolog), access(read), file_errors(fail)]"
    names = ",".join(f"'{name}'" for name in libraries)
    found = f"member(N, [{names}]), absolute_file_name(library(N), F, {options})"
    goal = f"forall(({found}), format('~w ~w~n', [N, F]))"
    listed = subprocess.run(
        ["swipl", "-g", goal, "-t", "halt"], capture_output=True, encoding="utf-8", check=True
    )
    for name, path in (line.split(" ", 1) for line in listed.stdout.splitlines()):
        exports = libraries[name].exports
        for key, words in argument_words(path, exports).items():
            exports[key][0].update(words)


def scryer_facts(folder):
    """Scryer cannot list its libraries' clauses, so they are read. Any name in a body counts as a call."""
    paths = {
        path.relative_to(folder).with_suffix("").as_posix(): path for path in sorted(folder.rglob("*.pl"))
    }
    headers = {name: header for name, path in paths.items() if (header := scryer_header(path))}
    del headers["builtins"]
    homes = defaultdict(set)
    for library, (_, _, exports) in headers.items():
        for name, _ in exports:
            homes[name].add(library)
    for library, (module, operators, exports) in headers.items():
        yield "library", library, module
        yield from (("operator", library, *operator) for operator in operators)
        bodies, metas, imports = scryer_clauses(paths[library], operators, headers)
        if not {"term_expansion", "goal_expansion"}.isdisjoint(bodies):
            yield "rewrites", library
        for key in exports:
            yield "export", library, *key, f"{library}:{key[0]}/", metas.get(key, ""), "false"
        for name, called in bodies.items():
            callees = [
                f"{home}:{each}/"
                for each in called
                for home in ({library} if each in bodies else homes[each] & imports) | {"system"}
            ]
            unknown = [UNKNOWN_GOAL] if {"call", "phrase"} & called else []
            yield "calls", f"{library}:{name}/", *callees, *unknown


def scryer_header(path):
    first = next(Reader(read_source(str(path)), Syntax("scryer")))
    if isinstance(first, Diagnostic) or not has_functor(goal := first.term.args[0], "module", 2):
        return None
    items = [item for _, item in specs.items(goal.args[1], "")]
    operators = [op for item in items if has_functor(item, "op", 3) for _, op in specs.operators(item, "")]
    return goal.args[0].name, operators, [specs.indicator(i, "")[1] for i in items if specs.is_indicator(i)]


def scryer_clauses(path, operators, headers):
    """The names in the bodies of each name's clauses, the meta-arguments, and the libraries imported."""
    syntax, bodies, metas, imports = Syntax("scryer"), defaultdict(set), {}, set()
    for operator in operators:
        syntax.operators.add(*operator)
    for item in Reader(read_source(str(path)), syntax):
        if isinstance(item, Diagnostic):
            sys.exit(f"{item.place}: {item.message}")
        term, span = item
        if not (len(term.args) == 1 and term.name in (":-", "?-")):
            rule = (
                Struct("-->", term.args) if term.name == "++>" else term
            )  # clpz has grammar rules of its own
            _, name, clause = read_clause(rule, "", span)
            bodies[name] |= functor_names(clause.body)
            continue
        goal, new = term.args[0], []
        if has_functor(goal, "op", 3):
            new = [operator for _, operator in specs.operators(goal, "")]
        elif type(goal) is Struct and goal.name == "use_module":
            imports.add(name := write_term(goal.args[0].args[0]) if goal.args[0].args else "")
            new = headers[name][1] if name in headers else []
        elif has_functor(goal, "meta_predicate", 1):
            for _, head in specs.items(goal.args[0], ""):
                metas[head.name, len(head.args)] = ",".join(write_term(arg) for arg in head.args)
        for operator in new:
            syntax.operators.add(*operator)
    return bodies, metas, imports


def lines(libraries):
    yield "% Written by scripts/index/write_index.py. The format is described in ../index.py."
    for name, library in sorted(libraries.items()):
        yield f"library {name} {library.module}{' rewrites' * library.rewrites}"
        yield from (f" op {priority} {kind} {atom}" for priority, kind, atom in sorted(library.operators))
        for (atom, arity), (words, meta) in sorted(library.exports.items()):
            if len(atom.split()) == 1:
                spec = [f"({','.join(marks_of(meta))})"] if has_goals(meta) else []
                yield " ".join([f" {atom}/{arity}", *sorted(words), *spec])


def main():
    match sys.argv[1:]:
        case ["swi"]:
            libraries = swi_libraries()
        case ["scryer", folder]:
            libraries = libraries_of(scryer_facts(Path(folder)))
        case _:
            sys.exit(__doc__)
    (DIRECTORY / f"{sys.argv[1]}.txt").write_text("".join(f"{line}\n" for line in lines(libraries)), "utf-8")


if __name__ == "__main__":
    main()

"""Programs of several files."""

import random

import pytest
from support.loading import complaints, load_files, names, swi_lines, write_files

from floundercheck.program.load.loader import load, load_text
from floundercheck.program.search_path import Context, loaded_files
from floundercheck.syntax.files import Files
from floundercheck.syntax.places import InputError

NAMES = ["p", "q", "r", "s"]


def random_modules(generator, prefix):
    """Modules that import from later ones in every way, and never get one name from two places."""
    files, exports = {}, {}
    for module in (f"{prefix}{letter}" for letter in "dcba"):
        lines, visible, passed_on = [], set(), set()
        for origin in generator.sample(list(exports), min(2, len(exports))):
            offered = sorted(exports[origin] - visible)
            chosen = generator.sample(offered, generator.randint(0, len(offered)))
            listed, names_here = [f"{name}/0" for name in chosen], set(chosen)
            directive = generator.choice(["use_module", "reexport"])
            if generator.random() < 0.5:
                hidden = ", ".join(f"{name}/0" for name in sorted(exports[origin] - names_here))
                lines.append(
                    f":- {directive}({origin}, except([{hidden}]))."
                    if hidden
                    else f":- {directive}({origin})."
                )
            else:
                if chosen and (free := sorted(set(NAMES) - visible - names_here)):
                    listed[0] += f" as {free[0]}"
                    names_here ^= {chosen[0], free[0]}
                lines.append(f":- {directive}({origin}, [{', '.join(listed)}]).")
            visible |= names_here
            passed_on |= names_here if directive == "reexport" else set()
        own = [name for name in NAMES if name not in visible and generator.random() < 0.6]
        exported = [name for name in sorted({*own, *visible} - passed_on) if generator.random() < 0.7]
        header = f":- module({module}, [{', '.join(f'{name}/0' for name in exported)}])."
        files[module] = "\n".join([header, *lines, *(f"{name} :- write({module}:{name})." for name in own)])
        exports[module] = {*exported, *passed_on}
    return files


def test_calls_resolve_as_in_swi_prolog(swipl, tmp_path):
    generator = random.Random(1)
    modules = {name: text for n in range(25) for name, text in random_modules(generator, f"m{n}").items()}
    main = "".join(f":- use_module({name}, []).\n" for name in modules) + "s :- write(user:s).\n"
    program = load_files(tmp_path, {"main": main, **modules})
    observed = swi_lines(
        swipl,
        tmp_path / "main.pl",
        f"forall((member(M, [{', '.join(modules)}]), member(G, [{', '.join(NAMES)}])),"
        " (catch(M:G, _, write(none)), nl))",
    )
    found = [program.resolve(module, name, 0) for module in modules for name in NAMES]
    assert program.diagnostics == []
    assert [f"{p.module}:{p.name}" if p.defined else "none" for p in found] == observed


@pytest.mark.parametrize(
    "main",
    [
        ":- use_module(a).\np :- write(user).",
        ":- use_module(a, [p/0]).\np :- write(user).",
        "p :- write(user).\n:- use_module(a, [p/0]).",
        ":- use_module(a).\n:- use_module(b).",
        ":- autoload(b, [p/0]).",
        ":- load_files(b, [imports([p/0])]).",
        ":- use_module(a, []), use_module(b, []), import(b:p/0).",
        ":- catch(use_module(b), _, true).",
        ":- [a].",
    ],
)
def test_competing_definitions_resolve_as_in_swi_prolog(swipl, tmp_path, main):
    modules = {name: f":- module({name}, [p/0]).\np :- write({name})." for name in "ab"}
    program = load_files(tmp_path, {"main": main, **modules})
    assert [program.resolve("user", "p", 0).module] == swi_lines(swipl, tmp_path / "main.pl", "p")


def test_own_definitions_exports_and_qualified_clauses():
    program = load_text(
        ":- module(m, [append/3, s//0]).\n:- use_module(library(lists)).\n"
        "append(_, _, _).\ns --> [].\nother:p :- q.\nother:(r :- q).\n"
    )
    own, rule, by_head, by_clause = program.predicates
    assert (program.main_module, program.exported) == ("m", {own, rule})
    assert program.resolve("m", "append", 3) is own
    assert program.resolve("lists", "append", 3) is program.resolve("system", "append", 3) is not own
    assert [(p.module, p.clauses[0].module) for p in (by_head, by_clause)] == [
        ("other", "m"),
        ("other", "other"),
    ]
    assert program.resolve("m", "q", 0) is program.resolve("m", "q", 0)


def test_user_does_not_silently_replace_an_imported_library(tmp_path):
    files = {
        "main": ":- use_module(whole), use_module(named), use_module(plain).\nappend(_, _, _).",
        "whole": ":- module(whole, []).\n:- use_module(library(lists)).",
        "named": ":- module(named, []).\n:- use_module(library(lists), [append/3]).",
        "plain": ":- module(plain, []).",
    }
    program = load_files(tmp_path, files)
    assert program.resolve("named", "append", 3).builtin
    assert program.resolve("plain", "append", 3) is program.predicates[0]
    assert program.resolve("whole", "append", 3).builtin
    # Of SICStus Prolog's libraries there is no index, to say what they export.
    both = load_files(tmp_path, files, dialect="sicstus").resolve("whole", "append", 3)
    assert both.uncertain
    assert [clause.module for clause in both.clauses] == ["user", "system"]


@pytest.mark.parametrize(
    ("directive", "readable"),
    [
        ("use_module(ops)", True),
        ("use_module(ops, [p/0])", False),
        ("use_module(ops, [op(_, _, ===>)])", True),
        ("use_module(ops, except([op(_, _, ===>)]))", False),
        ("use_module(passes)", True),
        ("use_module(private)", False),
        ("use_module(global)", True),
        ("consult(plain)", True),
        ("include(plain)", True),
    ],
)
def test_operators_travel_as_in_swi_prolog(swipl, tmp_path, directive, readable):
    files = {
        "main": f":- module(main, []).\n:- {directive}.\nt(a ===> b).",
        "ops": ":- module(ops, [p/0, op(700, xfx, ===>)]).\np.",
        "passes": ":- module(passes, []).\n:- reexport(ops).",
        "private": ":- module(private, []).\n:- use_module(ops).",
        "global": ":- module(global, []).\n:- op(700, xfx, user:(===>)).",
        "plain": ":- op(700, xfx, [===>]).",
    }
    assert load_files(tmp_path, files).resolve("main", "t", 1).defined == readable
    assert swi_lines(swipl, tmp_path / "main.pl", "main:t(_), write(read)") == (["read"] if readable else [])


def test_double_quotes_belong_to_a_module(tmp_path):
    files = {
        "main": 'a("x").\n:- set_prolog_flag(double_quotes, atom).\n:- use_module(m).\nc("x").',
        "m": ':- module(m, []).\nb("x").\n:- set_prolog_flag(double_quotes, codes).',
    }
    a, b, c = (p.clauses[0].args[0] for p in load_files(tmp_path, files).predicates)
    assert (a, b, c.name) == ("x", "x", "x")


def test_cycles_and_end_of_file(tmp_path):
    files = {
        "a": ":- module(a, [p/0]).\n:- reexport(sub/b).\n:- include(part).\np.",
        "sub/b": ":- module(b, [q/0]).\n:- reexport('../a').\nq.",
        "part": "r.\n:- include(part).\nend_of_file.\nnot prolog",
    }
    program = load_files(tmp_path, files)
    assert names(program.predicates) == ["q/0", "r/0", "p/0"]
    assert program.resolve("b", "p", 0).module == "a"
    assert not program.resolve("b", "nothing", 0).defined
    assert complaints(program) == [("not-loaded", 2)]


def test_a_predicate_of_two_files_is_uncertain_unless_multifile(tmp_path):
    write_files(tmp_path, {"a": ":- multifile q/0.\np. q.", "b": "p. q."})
    p, q = load([str(tmp_path / "a.pl"), str(tmp_path / "b.pl")]).predicates
    assert [(len(each.clauses), each.uncertain) for each in (p, q)] == [(2, True), (2, False)]


def test_missing_files(tmp_path):
    program = load_files(
        tmp_path, {"main": ":- use_module(gone).\n:- use_module(library(gone), [append/3])."}
    )
    assert [(d.rule, d.severity, d.place.line) for d in program.diagnostics] == [
        ("missing-file", "warning", 1)
    ]
    assert not program.resolve("user", "append", 3).defined
    with pytest.raises(InputError, match="no such library directory"):
        load([str(tmp_path / "main.pl")], libraries=[str(tmp_path / "gone")])


LIBRARY = {
    "app/main": ":- use_module(library(front)).\nt(a ===> b).",
    "lib/front": ":- module(front, [f/0]).\nf.\n% :- reexport(gone).\n:- reexport(library(back)).",
    "lib/back": ":- module(back, [b/1, op(700, xfx, ===>)]).\nb(_).\nnot prolog.\n:- b(_).\nuser:t(1).",
    "lib/lists": ":- module(lists, [append/3]).\nappend(_, _, _).",
}


def test_libraries_are_read_when_needed_and_are_not_the_programs_own(tmp_path):
    program = load_files(tmp_path, LIBRARY, libraries=[str(tmp_path / "lib")])
    assert program.modules["back"].predicates == {}
    assert len(program.resolve("user", "b", 1).clauses) == 1
    assert program.modules["front"].predicates == {}
    [own] = program.predicates
    assert (len(own.clauses), len(program.sources), program.diagnostics, program.directives) == (1, 1, [], [])


def test_a_given_library_is_the_programs_own(tmp_path):
    write_files(tmp_path, LIBRARY)
    program = load([str(tmp_path / f"{name}.pl") for name in ("app/main", "lib/front", "lib/lists")])
    assert names(program.predicates) == ["f/0", "t/1", "append/3"]
    assert program.resolve("lists", "append", 3) is program.predicates[-1]


def test_loaded_files(tmp_path):
    main = ":- [a, 'sub/b'].\n/* x.\n:- [c]. */\np :- consult(c).\n:- include(d), use_module(library(c))."
    write_files(tmp_path, {"main": main, "a": "", "sub/b": "", "c": "", "d": ""})
    expected = [str(tmp_path / f"{name}.pl") for name in ("a", "sub/b", "d")]
    assert loaded_files(Files().read(str(tmp_path / "main.pl")), Context(Files())) == expected


def test_eclipse_modules(tmp_path):
    files = {
        "main": ":- module(main).\n:- lib(books).\n:- import hidden/0 from books.\n"
        "p(book{year: 1}, year of book).",
        "books": ":- module(books).\n:- export t/1, struct(book(title, year)).\n"
        ":- tool(t/1, t_body/2).\nt_body(_, _).\nhidden.",
    }
    program = load_files(tmp_path, files)
    book, position = program.predicates[0].clauses[0].args
    assert (book.name, book.args[1], position, program.caveats) == ("book", 1, 2, [])
    assert program.resolve("main", "t", 1).clauses[0].body.name == "t_body"
    assert program.resolve("main", "hidden", 0).module == "books"

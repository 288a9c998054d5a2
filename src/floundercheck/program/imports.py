"""The directives that declare modules, export, import and load files."""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, TypeAlias

from floundercheck.program import specs
from floundercheck.program.files import FileName, named_files
from floundercheck.program.modules import Import, Key, Module, Operator
from floundercheck.syntax.places import InputError
from floundercheck.syntax.terms import CONS, Struct, Term, Var, has_functor, match

if TYPE_CHECKING:
    from floundercheck.program.file_loader import FileLoader

Handler: TypeAlias = "Callable[[FileLoader, Struct], None]"

_BLOCK_LIBRARIES = ("dialect/sicstus", "dialect/sicstus4", "dialect/sicstus/block")
_ALL = Struct("all")


def link(file: "FileLoader", origin: Module, selection: Term = _ALL, *, reexported: bool = False) -> None:
    """Import from `origin`: `all`, `except(List)`, or a list of indicators, renamings and operators."""
    excepting = has_functor(selection, "except", 1)
    everything = excepting or has_functor(selection, "all", 0)
    if has_functor(selection, "except", 1):
        selection = selection.args[0]
    new = Import(origin, everything, reexported=reexported, undecided_at=file.branches.undecided_at)
    patterns = []
    for _, item in specs.items(selection, origin.name) if excepting or not everything else []:
        if has_functor(item, "op", 3):
            patterns.append(item)
            continue
        key = specs.indicator(item.args[0] if has_functor(item, "as", 2) else item, origin.name)[1]
        if has_functor(item, "as", 2):
            new.named[specs.atom(item.args[1], "a new name"), key[1]] = key
        elif not excepting:
            new.named[key] = key
        new.hidden.add(key)
    if origin is not file.module:
        file.module.imports.append(new)
    for operator in list(origin.exported_operators):
        if any(_fits(pattern, operator) for pattern in patterns) != everything:
            add_operator(file, file.module, operator, exported=reexported)
    for pattern in patterns if not everything else []:
        if not any(type(arg) is Var for arg in pattern.args):
            declare_operators(file, pattern, exported=reexported)


def declare_operators(file: "FileLoader", declaration: Struct, *, exported: bool = False) -> None:
    for module, operator in specs.operators(declaration, file.module.name):
        add_operator(file, file.assembly.module(module, own=file.own), operator, exported=exported)


def add_operator(file: "FileLoader", module: Module, operator: Operator, *, exported: bool) -> None:
    try:
        file.assembly.add_operator(module, operator)
    except ValueError as error:
        file.warn(f"{error}; this operator is ignored")
        return
    if exported and operator not in file.module.exported_operators:
        file.module.exported_operators.append(operator)


def _fits(pattern: Struct, operator: Operator) -> bool:
    priority, kind, name = operator
    return match(pattern, Struct("op", (priority, Struct(kind), Struct(name)))) is not None


def _import_file(file: "FileLoader", name: FileName, selection: Term, *, reexported: bool = False) -> None:
    if name.alias == "library" and name.path in _BLOCK_LIBRARIES:
        _enable_block(file)
    if origin := file.load_file(name):
        link(file, origin, selection, reexported=reexported)


def _enable_block(file: "FileLoader") -> None:
    file.assembly.has_block_library = True
    file.assembly.add_operator(file.assembly.user, (1150, "fx", "block"))


def _module(file: "FileLoader", goal: Struct) -> None:
    name = goal.args[0]
    stem = file.source.path.rpartition("/")[2].partition(".")[0]
    file.enter_module(stem if type(name) is Var else specs.atom(name, "the name of a module"))
    if len(goal.args) > 1:
        _interface(file, goal.args[1], exported=True)


def _interface(file: "FileLoader", declared: Term, *, exported: bool) -> None:
    for _, item in specs.items(declared, file.module.name):
        if has_functor(item, "op", 3):
            declare_operators(file, item, exported=exported)
        elif has_functor(item, "macro", 3) or has_functor(item, "struct", 1):
            file.assembly.caveat(file.span, f"this {item.name} is not expanded where it is used")
        elif exported and (specs.is_indicator(item) or file.program.dialect.name != "eclipse"):
            try:
                file.module.exports.add(specs.indicator(item, file.module.name)[1])
            except InputError as error:
                file.warn(f"{error}; it is not exported")


def _load(file: "FileLoader", goal: Struct) -> None:
    selection = goal.args[1] if goal.name != CONS and len(goal.args) == 2 else _ALL
    for name in named_files(goal):
        _import_file(file, name, selection, reexported=goal.name == "reexport")


def _load_files(file: "FileLoader", goal: Struct) -> None:
    options = [option for _, option in specs.items(goal.args[1], file.module.name)]
    settings = {option.name: option.args[0] for option in options if type(option) is Struct and option.args}
    reexported = has_functor(settings.get("reexport", _ALL), "true", 0)
    for name in named_files(goal):
        _import_file(file, name, settings.get("imports", _ALL), reexported=reexported)


def _include(file: "FileLoader", goal: Struct) -> None:
    for name in named_files(goal):
        if path := file.find(name):
            file.include(path)


def _import_modules(file: "FileLoader", goal: Struct) -> None:
    """ECLiPSe's `import` and `reexport` name modules, not files. SWI-Prolog's `import` names predicates."""
    what, reexported = goal.args[0], goal.name == "reexport"
    if file.program.dialect.name != "eclipse":
        if reexported:
            _load(file, goal)
            return
        for _, item in specs.items(what, file.module.name):
            module, key = specs.indicator(item, file.module.name)
            with suppress(KeyError):
                file.module.imports.append(Import(file.program.modules[module], False, {key: key}))
        return
    selection: Term = _ALL
    if has_functor(what, "from", 2):
        selection, what = what.args
    elif has_functor(what, "except", 2):
        what, selection = what.args[0], Struct("except", what.args[1:])
    for _, item in specs.items(what, file.module.name):
        name = specs.atom(item, "the name of a module")
        if name in file.program.modules:
            link(file, file.program.modules[name], selection, reexported=reexported)
        else:
            _import_file(file, FileName("library", name), selection, reexported=reexported)


def _expects_dialect(file: "FileLoader", goal: Struct) -> None:
    name = specs.atom(goal.args[0], "the name of a dialect")
    file.program.library.use(name)
    if name in ("sicstus", "sicstus4"):
        _enable_block(file)
        add_operator(file, file.module, (1150, "fx", "mode"), exported=False)


def _begin_tests(file: "FileLoader", goal: Struct) -> None:
    outer = file.module
    file.module = file.assembly.module("plunit_" + specs.atom(goal.args[0], "the name of a unit"))
    if file.module is not outer:
        file.module.parent, file.module.syntax = outer, outer.syntax.copy()


def _end_tests(file: "FileLoader", goal: Struct) -> None:
    if file.module.parent is None or not file.module.name.startswith("plunit_"):
        raise InputError("there is no begin_tests for this to end")
    file.module = file.module.parent


HANDLERS: dict[Key, Handler] = {
    **{("module", arity): _module for arity in (1, 2, 3)},
    **{(name, 1): _module for name in ("module_interface", "begin_module")},
    ("export", 1): lambda file, goal: _interface(file, goal.args[0], exported=True),
    ("local", 1): lambda file, goal: _interface(file, goal.args[0], exported=False),
    **{(name, 1): _load for name in ("use_module", "autoload", "ensure_loaded", "load_files", "lib")},
    **{(name, 1): _load for name in ("consult", "reconsult", "compile")},
    **{(name, 2): _load for name in ("use_module", "autoload", "reexport", CONS)},
    ("load_files", 2): _load_files,
    ("include", 1): _include,
    ("import", 1): _import_modules,
    ("reexport", 1): _import_modules,
    ("expects_dialect", 1): _expects_dialect,
    ("begin_tests", 1): _begin_tests,
    ("begin_tests", 2): _begin_tests,
    ("end_tests", 1): _end_tests,
}

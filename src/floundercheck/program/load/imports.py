"""The directives that declare modules, export, import and load files."""

import os

from floundercheck.program.core.modules import Import, Key, Module, OperatorSpec
from floundercheck.program.library.traits import trait
from floundercheck.program.load import specs
from floundercheck.program.load.caveats import REWRITES
from floundercheck.program.load.eclipse_structs import field_names
from floundercheck.program.load.file_loader import FileLoader, Handler
from floundercheck.program.load.macros import Macros
from floundercheck.program.load.named_files import find_named, load_named
from floundercheck.program.search_path import FileName, named_files
from floundercheck.program.unit_tests import Unit, read_options
from floundercheck.syntax.places import InputError
from floundercheck.syntax.terms import (
    CONS,
    Struct,
    Term,
    Var,
    functor_names,
    has_functor,
    match,
    variables,
)

_BLOCK_LIBRARIES = ("dialect/sicstus", "dialect/sicstus4", "dialect/sicstus/block")
_CONSULTING = ("consult", "reconsult", "compile", "load_files", CONS)  # they load a file each time
ALL = Struct("all")


def link(file: FileLoader, origin: Module, selection: Term = ALL, *, reexported: bool = False) -> Import:
    """Import from `origin`: `all`, `except(List)`, or a list of indicators, renamings and operators."""
    everything, listed = _selected(selection)
    new = Import(origin, everything, reexported=reexported, undecided_at=file.branches.undecided_at)
    for item in listed:
        if has_functor(item, "as", 2):
            key = specs.indicator(item.args[0], origin.name)[1]
            new.named[specs.atom(item.args[1], "a new name"), key[1]] = key
            new.hidden.add(key)
        elif not has_functor(item, "op", 3) and _is_meant_as_indicator(file, item):
            key = specs.indicator(item, origin.name)[1]
            new.hidden.add(key)
            if not everything:
                new.named[key] = key
    if origin is not file.module:
        file.module.imports.append(new)
        file.module.structs = origin.structs | file.module.structs
    _import_operators(file, new, [item for item in listed if has_functor(item, "op", 3)])
    return new


def _selected(selection: Term) -> tuple[bool, list[Term]]:
    """Whether all exports are imported, and the exceptions to that."""
    if has_functor(selection, "all", 0):
        return True, []
    listed = selection.args[0] if has_functor(selection, "except", 1) else selection
    return listed is not selection, [item for _, item in specs.items(listed, "")]


def _is_meant_as_indicator(file: FileLoader, item: Term) -> bool:
    """Whether an export should be `Name/Arity`. In ECLiPSe it may also be a macro, a variable and more."""
    return specs.is_indicator(item) or not file.program.dialect.eclipse_declarations


def _import_operators(file: FileLoader, new: Import, patterns: list[Struct]) -> None:
    for operator in list(new.origin.exported_operators):
        if any(_fits(pattern, operator) for pattern in patterns) != new.everything:
            add_operator(file, file.module, operator, exported=new.reexported)
    # An import list brings in only the operators that it names, and `op(_, _, _)` names them all.
    if new.everything or variables(*patterns):
        file.state.unknown_operators.setdefault(file.module, {}).update(new.origin.unknown_exporters)
        file.module.unknown_exporters.update(new.origin.unknown_exporters if new.reexported else {})
    for pattern in patterns:
        if not new.everything and not variables(pattern):
            declare_operators(file, pattern, exported=new.reexported)


def declare_operators(file: FileLoader, declaration: Struct, *, exported: bool = False) -> None:
    for module, operator in specs.operators(declaration, file.module.name):
        add_operator(file, file.state.module(module, own=file.own), operator, exported=exported)


def add_operator(file: FileLoader, module: Module, operator: OperatorSpec, *, exported: bool) -> None:
    try:
        file.state.add_operator(module, operator)
    except ValueError as error:
        file.warn(f"{error}; this operator is ignored")
        return
    if exported and operator not in file.module.exported_operators:
        file.module.exported_operators.append(operator)


def _fits(pattern: Struct, operator: OperatorSpec) -> bool:
    priority, kind, name = operator
    return match(pattern, Struct("op", (priority, Struct(kind), Struct(name)))) is not None


def import_file(
    file: FileLoader,
    name: FileName,
    selection: Term,
    directive: str,
    into: str | None = None,
    *,
    optional: bool = False,
    again: bool = False,
) -> None:
    if name.alias == "library" and name.path in _BLOCK_LIBRARIES:
        _enable_block(file)
    if name == FileName("library", "macros"):
        file.state.macros.setdefault(file.module, Macros())
    if name.alias == "library" and file.own and directive != "autoload":
        file.state.libraries |= {name.path}
    if origin := load_named(file, name, into, optional=optional, again=again):
        if directive == "autoload" and origin.missing:  # autoload/1 brings in no operators
            origin.unknown_exporters.clear()
        new = link(file, origin, selection, reexported=directive == "reexport")
        new.is_autoload = directive == "autoload"
        if file.program.dialect.binding_imports and not new.is_autoload:
            _keep_earlier_imports(file.module, new)
        certain = not (new.everything or new.undecided_at or origin.missing)
        new.binding = certain and directive == "use_module" and file.program.dialect.binding_imports


def _keep_earlier_imports(module: Module, new: Import) -> None:
    """Drops from a new import the names that another module has given, as SWI-Prolog does, unless renamed."""
    for key in [key for key, theirs in new.named.items() if key == theirs]:
        rivals = (
            origin
            for link, origin, _ in module.origins(key)
            if not (link is new or link.is_autoload or link.undecided_at or origin.missing)
        )
        if next(rivals, new.origin) not in (new.origin, *(new.origin.exporter(key) or ())):
            del new.named[key]
            module.exports |= {key} if new.reexported else set()


def _enable_block(file: FileLoader) -> None:
    file.state.has_block_library = True
    file.state.add_operator(file.state.user, (1150, "fx", "block"))


def _module(file: FileLoader, goal: Struct) -> None:
    name = goal.args[0]
    stem = os.path.splitext(os.path.basename(file.source.path))[0]
    file.enter_module(stem if type(name) is Var else specs.atom(name, "the name of a module"))
    if len(goal.args) > 1:
        _interface(file, goal.args[1], exported=True)


def _interface(file: FileLoader, declared: Term, *, exported: bool) -> None:
    for _, item in specs.items(declared, file.module.name):
        if has_functor(item, "op", 3):
            declare_operators(file, item, exported=exported)
        elif has_functor(item, "struct", 1) and type(struct := item.args[0]) is Struct:
            file.module.structs[struct.name] = field_names(struct)
        elif has_functor(item, "macro", 3):
            file.state.caveat(file.span, f"this macro {REWRITES}")
        elif exported and _is_meant_as_indicator(file, item):
            try:
                file.module.exports.add(specs.indicator(item, file.module.name)[1])
            except InputError as error:
                file.warn(f"{error}; it is not exported")


def _load(file: FileLoader, goal: Struct) -> None:
    selection = goal.args[1] if goal.name != CONS and len(goal.args) == 2 else ALL
    for name in named_files(goal):
        import_file(file, name, selection, goal.name, again=goal.name in _CONSULTING)


def _load_files(file: FileLoader, goal: Struct) -> None:
    options = [option for _, option in specs.items(goal.args[1], file.module.name)]
    settings = {o.name: o.args[0] for o in options if isinstance(o, Struct) and o.args}
    reexported = has_functor(settings.get("reexport", ALL), "true", 0)
    if "stream" in settings:  # the name is only a label
        file.state.caveat(file.span, "this loads a stream, which is not read")
        return
    into = specs.atom(settings["module"], "the name of a module") if "module" in settings else None
    optional = has_functor(settings.get("if", ALL), "exists", 0)
    again = optional or has_functor(settings.get("if", Struct("true")), "true", 0)
    directive = "reexport" if reexported else goal.name
    for name in named_files(goal):
        import_file(file, name, settings.get("imports", ALL), directive, into, optional=optional, again=again)


def _include(file: FileLoader, goal: Struct) -> None:
    for name in named_files(goal):
        if path := find_named(file, name):
            file.include(path)


def _import(file: FileLoader, goal: Struct) -> None:
    if file.program.dialect.eclipse_declarations:
        _import_modules(file, goal)
    elif goal.name == "reexport":
        _load(file, goal)
    else:
        for module, item in specs.items(goal.args[0], file.module.name):
            link(file, file.state.module(specs.indicator(item, module)[0]), item)


def _import_modules(file: FileLoader, goal: Struct) -> None:
    """Handles ECLiPSe's `import` and `reexport`, which name modules, not files."""
    what, reexported = goal.args[0], goal.name == "reexport"
    selection: Term = ALL
    if has_functor(what, "from", 2):
        selection, what = what.args
    elif has_functor(what, "except", 2):
        selection = Struct("except", what.args[1:])
        what = what.args[0]
    for _, item in specs.items(what, file.module.name):
        name = specs.atom(item, "the name of a module")
        if name == "ic" and _names_a_comparison(selection):
            file.state.caveat(file.span, "this makes a comparison a constraint, which is read as a test")
        if name in file.program.modules:
            link(file, file.program.modules[name], selection, reexported=reexported)
        else:
            import_file(file, FileName("library", name), selection, goal.name)


def _names_a_comparison(selection: Term) -> bool:
    return any((name, 2) in trait("arithmetic") for name in functor_names(selection))


def _expects_dialect(file: FileLoader, goal: Struct) -> None:
    name = specs.atom(goal.args[0], "the name of a dialect")
    file.program.library.use(name)
    file.program.loaded_libraries.append(f"dialect/{name}")
    if name in ("sicstus", "sicstus4"):
        _enable_block(file)
        add_operator(file, file.module, (1150, "fx", "mode"), exported=False)


def _use_package(file: FileLoader, goal: Struct) -> None:
    """Notes a package of Ciao Prolog as missing, since its operators and expansions are not known."""
    file.state.missing.add(name := f"the package {specs.shown(goal.args[0])}")
    file.state.unknown_operators.setdefault(file.module, {})[name] = None
    file.add_goal(goal, file.module.name)


def _begin_tests(file: FileLoader, goal: Struct) -> None:
    outer = file.module
    name = specs.atom(goal.args[0], "the name of a unit")
    file.module = file.state.module(f"plunit_{name}")
    file.state.units[file.module] = Unit(name, read_options(*goal.args[1:]), file.module.name, file.span)
    if file.module is not outer:
        file.module.parent, file.module.syntax = outer, outer.syntax.copy()


def _end_tests(file: FileLoader, goal: Struct) -> None:
    if file.module.parent is None or file.module not in file.state.units:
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
    ("import", 1): _import,
    ("reexport", 1): _import,
    ("expects_dialect", 1): _expects_dialect,
    ("use_package", 1): _use_package,
    ("begin_tests", 1): _begin_tests,
    ("begin_tests", 2): _begin_tests,
    ("end_tests", 1): _end_tests,
}

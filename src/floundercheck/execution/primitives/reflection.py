"""What the definitions in `builtins/libraries/` need to know of the program that is being run."""

import os

from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.resolution import current_procedure
from floundercheck.execution.interpreter.values import Activation, is_atom
from floundercheck.execution.primitives.registry import Registry, atom_name
from floundercheck.program.core.predicates import SYSTEM, Predicate
from floundercheck.program.library.catalogue import USER_HOOKS
from floundercheck.program.library.library import CONTROL
from floundercheck.syntax.terms import Struct, Term, has_functor, make_list, operands, struct

PRIMITIVES = Registry()


def _caller(machine: Machine) -> Activation:
    """The innermost goal that the program wrote."""
    return next((each for each in machine.activation.ancestry() if each.site.module != SYSTEM), machine.query)


@PRIMITIVES.define("$caller/1")
def _caller_module(machine: Machine, module: Term) -> bool:
    return machine.unify(module, Struct(_caller(machine).site.module))


@PRIMITIVES.define("$declared_setting/4")
def _declared_setting(machine: Machine, module: Term, name: Term, *declared: Term) -> bool:
    found = []
    for (home, own_name), setting in machine.program.settings.items():
        key = Struct(home), Struct(own_name)
        if machine.unifier(struct("", module, name), struct("", *key)) is not None:
            if setting is None:
                raise Unmodelled(f"which declaration of the setting {own_name} holds is not certain")
            found.append((*key, *machine.build_all(setting, {})))
    return machine.choose((module, name, *declared), found)


def _predicate(machine: Machine, module: Term, head: Term) -> Predicate:
    assert type(head) is Struct
    return machine.program.resolve(atom_name(module), head.name, len(head.args))


@PRIMITIVES.define("$predicate_properties/3")
def _properties(machine: Machine, module: Term, head: Term, result: Term) -> bool:
    """The properties that hold, of those that `predicate_property/2` is run for, and `loaded` if it is."""
    predicate = _predicate(machine, module, head)
    if predicate.opaque or predicate.uncertain:
        raise Unmodelled(f"the properties of {predicate} are not certain")
    if atom_name(module) not in (SYSTEM, *machine.program.modules) and not predicate.builtin:
        raise Unmodelled(f"whether the module {atom_name(module)} exists is not known")
    found: list[Term] = []
    if predicate.key in ((":", 2), ("|", 2)) or (predicate.key in USER_HOOKS and not predicate.dynamic):
        raise Unmodelled(f"the properties of {predicate} are not modelled")
    if predicate.builtin or predicate.key in CONTROL:
        if libraries := machine.program.library.index.exporting(predicate.key):
            machine.choose_outcome(f"{predicate} is taken to be loaded only if it is imported")
            home = machine.program.modules.get(atom_name(module))
            words = ["static"]
            if home and home.sees_import(predicate.key):
                words.append("loaded")
            elif machine.code.may_call(predicate.name):
                words.append("perhaps_autoloaded")
            found.append(struct("imported_from", Struct(libraries[0].module)))
        else:
            words = ["static", "loaded", "built_in"]
    elif predicate.defined and not predicate.dynamic:
        words = ["static", "loaded"]
        found.append(struct("number_of_clauses", len(predicate.clauses)))
    elif predicate.dynamic or predicate in machine.database.procedures:
        words = ["dynamic", "loaded"]
        found.append(struct("number_of_clauses", len(current_procedure(machine, predicate).rules)))
    else:
        machine.choose_outcome(f"{predicate} is taken not to be defined in any file that was not read")
        return machine.unify(result, make_list([]))
    if predicate.defined and not predicate.builtin and predicate.module != atom_name(module):
        found.append(struct("imported_from", Struct(predicate.module)))
    if predicate.multifile:
        machine.choose_outcome(f"{predicate} is multifile, so it may have other clauses")
    words += ["defined", "visible", *["multifile"] * predicate.multifile, *["tabled"] * predicate.tabled]
    return machine.unify(result, make_list([*map(Struct, words), *found]))


@PRIMITIVES.define("$make_dynamic/2")
def _make_dynamic(machine: Machine, module: Term, head: Term) -> bool:
    predicate = _predicate(machine, module, head)
    if predicate.defined and not (predicate.dynamic and predicate.module == atom_name(module)):
        raise Unmodelled(f"making {predicate} dynamic as the program runs is not modelled")
    current_procedure(machine, predicate)
    return True


@PRIMITIVES.define("$operators/2")
def _operators(machine: Machine, name: Term, result: Term) -> bool:
    operators = machine.program.syntax(_caller(machine).site.module).operators
    kinds = (operators.prefix, operators.infix, operators.postfix)
    found = [each for kind in kinds if (each := kind.get(atom_name(name)))]
    return machine.unify(result, make_list([struct("-", each.priority, Struct(each.kind)) for each in found]))


@PRIMITIVES.define("$is_loading/2")
def _is_loading(machine: Machine, module: Term, path: Term) -> bool:
    """Whether the run began with a directive, and if so the module and the file of that directive."""
    spans = [each.site.span for each in machine.activation.ancestry() if each.site.span]
    for directive in machine.program.directives if spans else ():
        span = directive.span
        if span and span.source is spans[-1].source and span.start <= spans[-1].start < span.end:
            if directive.phase != "load":
                raise Unmodelled("what is known of a file once it has been loaded is not modelled")
            machine.choose_outcome("the files are taken to be where they were read")
            found = Struct(directive.module), Struct(os.path.abspath(span.source.path))
            return machine.unify_all((module, path), found)
    return False


@PRIMITIVES.define("$has_library/1")
def _has_library(machine: Machine, file: Term) -> bool:
    """Whether loading it changes nothing for a run: it is a standard library whose predicates are known."""
    parts = operands(file.args[0], "/") if has_functor(file, "library", 1) else [file]
    names = [part.name for part in parts if is_atom(part)]
    is_named = has_functor(file, "library", 1) and len(names) == len(parts)
    library = machine.program.library.index.library("/".join(names)) if is_named else None
    return library is not None and not library.rewrites and not library.operators


@PRIMITIVES.define("$module_file/2")
def _module_file(machine: Machine, module: Term, path: Term) -> bool:
    program = machine.program
    files = [
        each.path for each in program.sources if program.finder.module_of(each.path) == atom_name(module)
    ]
    units = (each.span.source.path for each in program.tests if each.clause.module == atom_name(module))
    if len(files := files or list(dict.fromkeys(units))) != 1:
        raise Unmodelled("which file this module is from is not modelled")
    machine.choose_outcome("the files are taken to be where they were read")
    return machine.unify(path, Struct(os.path.abspath(files[0])))

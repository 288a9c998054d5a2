"""The attributed variables of SWI-Prolog: `put_attr/3` and its kin, and the hook that binding one calls."""

from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.interpreter.errors import Unmodelled, error
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.suspensions import attach, linked
from floundercheck.execution.interpreter.values import EMPTY_LIST, Attached, Frame, Ref, deref
from floundercheck.execution.primitives.registry import Registry, atom_name
from floundercheck.program.core.goals import Call
from floundercheck.syntax.terms import NIL, Struct, Term, Var, has_functor, struct

PRIMITIVES = Registry()

_HOOK_ARGUMENTS = Var("Attribute"), Var("Other")
# Besides the libraries' own modules, the delays and solvers of SWI-Prolog keep attributes under such names.
_SYSTEM_NAMES = ("$", "freeze", "block_directive", "clp", "itf", "class", "geler")


def has_foreign_attributes(ref: Ref) -> bool:
    """Whether a delay or a solver has, or has had, an attribute on the variable. A run keeps no such term."""
    return bool(ref.attribute) or any(type(each) is not Attached for each in ref.all_watchers())


def _is_a_librarys(machine: Machine, name: str) -> bool:
    program = machine.program
    if name in program.modules and program.modules[name].predicates:
        return False
    return name.startswith(_SYSTEM_NAMES) or program.library.index.library_of_module(name) is not None


def _attributes(machine: Machine, term: Term, name: str | None = None) -> list[Attached]:
    """The attributes that the program has put on a term: all of them, or the one of a module."""
    if not machine.program.dialect.loads_in_swi:
        raise Unmodelled("attributed variables are modelled only as SWI-Prolog has them")
    if type(term) is not Ref:
        return []
    if machine.solver:
        machine.solver.rely_on_unbound([term])
    if has_foreign_attributes(term) and (name is None or _is_a_librarys(machine, name)):
        raise Unmodelled("the attributes in which a library keeps its goals are not modelled")
    return [each for each in term.attachments() if name in (None, each.module)]


def _remove(machine: Machine, term: Term, attributes: list[Attached]) -> bool:
    if attributes and type(term) is Ref:
        for each in attributes:
            machine.assign(each, "watched", ())
        kept = (each for each in term.all_watchers() if each not in attributes)
        machine.assign(term, "watchers", linked(kept))
    return True


@PRIMITIVES.define("put_attr/3")
def _put_attr(machine: Machine, variable: Term, module: Term, value: Term) -> bool:
    if _is_a_librarys(machine, name := atom_name(module)):
        raise Unmodelled(f"setting the attribute of the library module {name} is not modelled")
    found = _attributes(machine, variable, name)
    if type(variable) is not Ref:
        raise error("uninstantiation_error", variable)
    if found:
        machine.assign(found[0], "value", value)
    else:
        attach(machine, Attached(machine.activation, module=name, value=value), variable)
    return True


@PRIMITIVES.define("get_attr/3")
def _get_attr(machine: Machine, variable: Term, module: Term, value: Term) -> bool:
    if type(variable) is not Ref or not variable.is_attributed:
        return bool(_attributes(machine, variable))  # the module is not even looked at
    found = _attributes(machine, variable, atom_name(module))
    return bool(found) and machine.unify(value, found[0].value)


@PRIMITIVES.define("del_attr/2")
def _del_attr(machine: Machine, variable: Term, module: Term) -> bool:
    return _remove(machine, variable, _attributes(machine, variable, atom_name(module)))


@PRIMITIVES.define("del_attrs/1")
def _del_attrs(machine: Machine, variable: Term) -> bool:
    return _remove(machine, variable, _attributes(machine, variable))


@PRIMITIVES.define("get_attrs/2")
def _get_attrs(machine: Machine, variable: Term, attributes: Term) -> bool:
    chain: Term = EMPTY_LIST
    for each in reversed(found := _attributes(machine, variable)):
        chain = struct("att", Struct(each.module), each.value, chain)
    if found and machine.mutable:
        raise Unmodelled("changing the attributes of a variable in place is not modelled")
    return bool(found) and machine.unify(attributes, chain)


@PRIMITIVES.define("put_attrs/2")
def _put_attrs(machine: Machine, variable: Term, chain: Term) -> bool:
    _del_attrs(machine, variable)
    modules = []
    while has_functor(chain, "att", 3) and type(module := deref(chain.args[0])) is Struct:
        machine.charge(1)
        _put_attr(machine, variable, module, deref(chain.args[1]))
        modules.append(module.name)
        chain = deref(chain.args[2])
    if not (modules and has_functor(chain, NIL, 0)) or len(set(modules)) < len(modules):
        raise Unmodelled("attributes that are not a chain of att/3, one for each module, are not modelled")
    return True


def _call_hook(machine: Machine, attribute: Attached, _: Frame) -> bool:
    """Calls `attr_unify_hook/2`, once the variable is bound or unified with an older attributed one."""
    if not attribute.watched:
        return True
    hook = machine.program.resolve(attribute.module, "attr_unify_hook", 2)
    bindings = dict(zip(_HOOK_ARGUMENTS, (attribute.value, attribute.watched[0]), strict=True))
    goal = Call(hook, _HOOK_ARGUMENTS, attribute.module, None)
    machine.push(goal, machine.scope(bindings, attribute.activation))
    return True


HANDLERS: Handlers = {Attached: _call_hook}

"""Goals that are known only at run time, lambdas among them. They keep their places in the text."""

from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.lambdas import apply_lambda
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Bindings, Frame, Ref, deref, is_atom
from floundercheck.program.compile.compiler import compile_call, is_connective, is_guarded
from floundercheck.program.core.goals import Call, Goal, MetaCall
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, variables

_COMPILING = 4  # how much dearer it is to compile a term than to visit it


def strip_module(machine: Machine, term: Term, module: str) -> tuple[Term, str]:
    term = deref(term)
    while has_functor(term, ":", 2) and is_atom(qualifier := deref(term.args[0])):
        machine.charge(1)
        module, term = qualifier.name, deref(term.args[1])
    return term, module


def meta_call(machine: Machine, goal: MetaCall, frame: Frame) -> bool:
    args = machine.build_all((goal.closure, *goal.extra), frame.bindings)
    activation = machine.activate(goal, args, frame)
    closure, module = strip_module(machine, args[0], goal.module)
    if goal.spliced and _reaches_outwards(machine, closure):
        raise Unmodelled("a cut or an if-then that a variable brings into a called body is not modelled")
    bindings: Bindings = {}

    def parameters(values: tuple[Term, ...]) -> tuple[Term, ...]:
        names = [Var(value.name if type(value) is Ref else "_") for value in values]
        bindings.update(zip(names, values, strict=True))
        return tuple(names)

    program, extra = machine.program, args[1:]
    body: Goal | None = None
    if type(closure) is Struct:
        predicate = program.resolve(module, closure.name, len(closure.args) + len(extra))
        if predicate.defined and not predicate.builtin:  # no need to look into the arguments
            body = Call(predicate, parameters(closure.args + extra), module, closure.span)
    if body is None:
        fuel = machine.fuel
        body = compile_call(program, machine.snapshot(closure, bindings), parameters(extra), module, None)
        machine.charge(_COMPILING * (1 + fuel - machine.fuel))
        if type(body) is MetaCall and not _calls_argument(body, bindings):
            body = apply_lambda(machine, body, bindings, activation)
    machine.push(body, machine.scope(bindings, activation))
    return True


def _reaches_outwards(machine: Machine, body: Term) -> bool:
    """Whether it would cut the goals around it, or take one of them for its `else`."""
    stack = [body]
    while stack:
        machine.charge(1)
        term = strip_module(machine, stack.pop(), "")[0]
        if has_functor(term, "!", 0):
            return True
        if is_connective(term):
            stack += term.args
    return is_guarded(body)


def _calls_argument(goal: MetaCall, bindings: Bindings) -> bool:
    """Whether the closure holds an added argument that has a value, as in `call(call, G)`."""
    values = (bindings[variable] for variable in variables(goal.closure) if variable in bindings)
    return any(type(deref(value)) is not Ref for value in values)


HANDLERS: Handlers = {MetaCall: meta_call}

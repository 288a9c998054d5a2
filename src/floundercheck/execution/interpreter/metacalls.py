"""Goals that are known only at run time, lambdas among them. They keep their places in the text."""

from floundercheck.execution.interpreter.code import YALL_FUNCTORS, Handlers
from floundercheck.execution.interpreter.errors import Unmodelled, domain_error, instantiation_error
from floundercheck.execution.interpreter.incidents import Construct, adopt, report
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.suspensions import Copied, watching
from floundercheck.execution.interpreter.values import Activation, Bindings, Frame, Ref, deref, is_atom
from floundercheck.program.compile.compiler import compile_call, is_connective, is_guarded
from floundercheck.program.core.closures import open_lambda
from floundercheck.program.core.goals import Call, Goal, MetaCall
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, rename, split_list, variables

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
            body = _apply_lambda(machine, body, bindings, activation)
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
    """As in `call(call, G)`: the closure holds an added argument, whose value has not been looked at yet."""
    values = (bindings[variable] for variable in variables(goal.closure) if variable in bindings)
    return any(type(deref(value)) is not Ref for value in values)


def _apply_lambda(machine: Machine, goal: MetaCall, bindings: Bindings, activation: Activation) -> Goal:
    """The body of a copy of the lambda, in which only the variables that it declares free are shared."""
    closure = goal.closure
    if type(closure) is not Struct or (opened := open_lambda(closure, ())) is None:
        raise instantiation_error()
    if closure.name == ">>":
        _check_parameters(machine, closure, len(goal.extra), bindings)
    if closure.name not in YALL_FUNCTORS and "lambda" not in machine.program.loaded_libraries:
        raise Unmodelled("this lambda needs library(lambda), which the program does not load")
    _check_compiled_alike(machine, closure, bindings)
    shared = variables(opened[0])
    renaming: dict[Var, Term] = {variable: variable for variable in shared}
    opened = open_lambda(rename(closure, renaming), goal.extra)
    assert opened
    parameters = set(variables(closure.args[0])) if closure.name == ">>" else set()
    copies = {}
    for variable, renamed in renaming.items():
        if renamed is not variable and variable not in parameters:
            original, copy = bindings[variable], machine.build(renamed, bindings)
            assert type(original) is Ref and type(copy) is Ref
            copies[original] = copy
    construct = Construct("the lambda", closure.span, activation)
    report(machine, "dropped", construct, watching(copies))
    adopt(machine, construct, Copied(closure, copies, {}))
    return compile_call(machine.program, opened[1], (), goal.module, None)


def _check_parameters(machine: Machine, closure: Struct, given: int, bindings: Bindings) -> None:
    parameters = closure.args[0]
    if has_functor(parameters, "/", 2):
        free, parameters = parameters.args
        if type(free) is not Struct or free.name != "{}":
            raise Unmodelled("a lambda whose free variables are not in braces is not modelled")
    if given < len(split_list(parameters)[0]):
        raise domain_error("lambda_parameters", machine.build(closure, bindings))


def _check_compiled_alike(machine: Machine, closure: Struct, bindings: Bindings) -> None:
    """A compiled lambda has its undeclared variables fresh; an interpreted one copies what they hold."""
    text = machine.code.compilable_lambda(closure)
    if text is None or (opened := open_lambda(text, ())) is None:
        return
    values: Bindings = {}
    machine.matches(text, machine.build(closure, bindings), values)
    declared = variables(opened[0])
    seen = set(machine.unbound(*machine.build_all(declared, values)))
    for variable in variables(text):
        if variable not in declared:
            if type(value := deref(values[variable])) is not Ref or value in seen:
                raise Unmodelled(
                    f"{variable.name} is bound, but the lambda does not declare it: "
                    "what it does depends on whether it was compiled"
                )
            seen.add(value)


HANDLERS: Handlers = {MetaCall: meta_call}

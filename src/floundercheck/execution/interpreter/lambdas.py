"""Applies lambdas, compiled or copied as `program/lambdas.py` tells."""

from floundercheck.execution.interpreter.errors import Unmodelled, domain_error, instantiation_error
from floundercheck.execution.interpreter.incidents import Construct, report
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.suspensions import watching
from floundercheck.execution.interpreter.values import Activation, Bindings, Copy, Ref, deref
from floundercheck.program.compile.compiler import compile_call
from floundercheck.program.core.closures import lambda_parameters, open_lambda
from floundercheck.program.core.goals import Goal, MetaCall
from floundercheck.program.lambdas import Lambda
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, rename, variables


def apply_lambda(machine: Machine, goal: MetaCall, bindings: Bindings, activation: Activation) -> Goal:
    """The body of a copy of the lambda, in which only the variables that it declares free are shared."""
    closure = goal.closure
    if type(closure) is not Struct or open_lambda(closure, ()) is None:
        raise instantiation_error()
    _check(machine, closure, len(goal.extra), bindings)
    written = machine.code.written_lambda(closure)
    if written and _is_compiled(machine, written, goal, bindings):
        closure = written.term
    renaming: dict[Var, Term] = {variable: variable for variable in _declared(closure)}
    opened = open_lambda(rename(closure, renaming), goal.extra)
    assert opened
    parameters = variables(*lambda_parameters(closure))
    unshared = [old for old, new in renaming.items() if new is not old and old not in parameters]
    originals = [ref for ref in map(deref, machine.build_all(unshared, bindings)) if type(ref) is Ref]
    if machine.solver:
        machine.solver.rely_on_unbound(originals)
    report(machine, "dropped", Construct("the lambda", closure.span, activation), watching(originals))
    copies = machine.build_all([renaming[variable] for variable in unshared], bindings)
    if machine.tracing and copies:
        refs = [ref for ref in copies if type(ref) is Ref]
        advice = written.advice if written and written.unshared else None
        if advice and written and closure is written.term:  # whatever it was to compute from them, it has not
            refs += [ref for ref in map(deref, machine.build_all(goal.extra, bindings)) if type(ref) is Ref]
        machine.record(Copy(refs, "the lambda", closure.span, advice))
    return compile_call(machine.program, opened[1], (), goal.module, None)


def _declared(closure: Struct) -> list[Var]:
    return variables(*(open_lambda(closure, ()) or ())[:1])


def _check(machine: Machine, closure: Struct, given: int, bindings: Bindings) -> None:
    if closure.name not in (">>", "/") and "lambda" not in machine.program.loaded_libraries:
        raise Unmodelled("this lambda needs library(lambda), which the program does not load")
    if closure.name != ">>":
        return
    head = closure.args[0]
    if has_functor(head, "/", 2) and (type(free := head.args[0]) is not Struct or free.name != "{}"):
        raise Unmodelled("a lambda whose free variables are not in braces is not modelled")
    if given < len(lambda_parameters(closure)):
        raise domain_error("lambda_parameters", machine.build(closure, bindings))


def _is_compiled(machine: Machine, written: Lambda, goal: MetaCall, bindings: Bindings) -> bool:
    """Whether the lambda runs as compiled. If so, `bindings` gets its variables' values in its clause."""
    text, values = written.term, Bindings()
    if written.reading == "copied" or not machine.matches(
        text, machine.build(goal.closure, bindings), values
    ):
        return False
    declared = _declared(text)
    seen = set(machine.unbound(*machine.build_all(declared, values)))
    differing = []  # the variables that are not as good as fresh
    for variable in variables(text):
        if variable not in declared:
            if type(value := deref(values[variable])) is not Ref or value in seen:
                differing.append(variable)
            else:
                seen.add(value)
    if differing:
        why = (
            f"{differing[0].name} is bound, but the lambda does not declare it: "
            "what it does depends on whether it was compiled"
        )
        leaves_arguments = text.name == ">>" and len(goal.extra) != len(lambda_parameters(text))
        if written.reading == "either" or leaves_arguments:
            raise Unmodelled(why)
        if "yall" not in machine.program.loaded_libraries:  # another release need not load it
            machine.choose_outcome(why)
    bindings.update(values)
    return True

"""Compiles the terms of clause bodies into goals."""

from collections.abc import Sequence
from functools import cached_property
from typing import TypeGuard

from floundercheck.program.compile.context import Names, Site
from floundercheck.program.compile.dict_access import expand_accesses
from floundercheck.program.compile.grammar_rules import translate_body
from floundercheck.program.compile.special_forms import FORMS
from floundercheck.program.core.closures import GRAMMAR_BODY, extend, lambda_in, strip_module
from floundercheck.program.core.conditions import IsVar
from floundercheck.program.core.goals import (
    FAIL,
    TRUE,
    And,
    Call,
    Cut,
    Goal,
    IfThenElse,
    MetaCall,
    Not,
    Or,
    Scope,
    Unify,
    Wait,
)
from floundercheck.program.core.limits import MAX_NESTING
from floundercheck.program.core.predicates import SYSTEM
from floundercheck.syntax.places import InputError, Span
from floundercheck.syntax.terms import (
    NO_ARGUMENTS,
    Struct,
    Term,
    Var,
    has_functor,
    match,
    occurrences,
    operands,
    rename,
)

_CONNECTIVES = {(",", 2), (";", 2), ("->", 2), ("*->", 2), ("\\+", 1)}


def compile_goal(
    program: Names, term: Term, module: str, span: Span | None, head: Sequence[Term] = ()
) -> Goal:
    """The normal form of a body. `head` holds the clause's arguments, whose variables are never local."""
    term = expand_accesses(program, term, module)
    return _Compiler(program, (term, *head, *head)).goal(term, Site(module, span, term, 0))


def compile_call(
    program: Names, closure: Term, extra: Sequence[Term], module: str, span: Span | None
) -> Goal:
    """The goal that `call/N` runs. It is a `MetaCall` if the closure is a lambda, or still unknown."""
    return _Compiler(program, ()).call(closure, tuple(extra), Site(module, span, closure, 0))


class _Compiler:
    """Compiles one body."""

    def __init__(self, program: Names, clause: Sequence[Term]) -> None:
        self.program = program
        self.library = program.library
        self._clause = clause
        self._made: set[Struct] = set()  # by macros: their names are the library's, not the user's

    @cached_property
    def singletons(self) -> set[Var]:
        return {var for var, count in occurrences(*self._clause).items() if count == 1}

    def goal(self, term: Term, outer: Site) -> Goal:
        if type(term) is not Struct or term.name == NO_ARGUMENTS:
            return self._variable(term, (), outer) if type(term) is Var else self.call(term, (), outer)
        shown = outer.shown if term in self._made else term
        site = Site(outer.module, term.span or outer.span, shown, outer.depth + 1, outer.called)
        if site.depth > MAX_NESTING:
            raise InputError.at(site.span, f"goals are nested more than {MAX_NESTING:,} deep")
        control = self._control(term, site)
        return self._predicate(term, site) if control is None else control

    def call(self, closure: Term, extra: tuple[Term, ...], site: Site) -> Goal:
        closure, module = strip_module(closure, site.module)
        site = site._replace(module=module)
        if type(closure) is Var or (has_functor(closure, ":", 2) and type(closure.args[0]) is Var):
            return MetaCall(closure, extra, module, site.span)
        if type(closure) is not Struct or (not extra and _holds_constant_goal(closure)):
            return self.builtin("type_error", (Struct("callable"), closure), site)
        if closure.name == GRAMMAR_BODY and len(closure.args) == 1 and len(extra) == 2:
            return self._grammar_body(closure.args[0], extra, site)
        goal = extend(closure, extra)
        if extra and has_functor(goal, ":", 2):  # a qualifier is syntax, which call/N cannot put together
            return Call(self.program.resolve(module, ":", 2), goal.args, module, site.span)
        return _scoped(self.goal(goal, site))

    def builtin(self, name: str, args: tuple[Term, ...], site: Site) -> Call:
        return Call(self.library[name, len(args)], args, site.module, site.span)

    def _is_own(self, term: Term, site: Site) -> bool:
        """Whether the library wrote this goal."""
        return site.module == SYSTEM or term in self._made

    def _has_sound_control(self, term: Term, site: Site) -> bool:
        return self.library.dialect.sound_control and not self._is_own(term, site)

    def _control(self, term: Struct, site: Site) -> Goal | None:
        match term.name, term.args:
            case ",", (_, _):
                return And(tuple([self.goal(part, site) for part in operands(term, ",")]))
            case ";" | "|", (_, _):
                return self._disjunction(term, site)
            case "->" | "*->", (_, _):
                return self._branch(term, TRUE if self._has_sound_control(term, site) else FAIL, site)
            case "=", (left, right):
                return Unify(left, right, site.span)
            case "!", ():
                return Cut(site.span)
            case "true", ():
                return TRUE
            case "fail" | "false", ():
                return FAIL
            case "\\+", (goal,):
                return Not(self.goal(goal, site), site.span, self.written_as(term, site))
            case ":", (_, _):
                return self._qualified(term, site)
        return None

    def _disjunction(self, term: Term, site: Site) -> Goal:
        """Compiles a disjunction from its end, since a test's `else` takes in all later branches."""
        branches = []
        while has_functor(term, ";", 2) or has_functor(term, "|", 2):
            branches.append(term.args[0])
            term = term.args[1]
        # Each test nests what follows it one level deeper.
        site = site._replace(depth=site.depth + sum(map(is_guarded, branches)))
        later = [(self.goal(term, site), _span(term))]
        for branch in reversed(branches):
            if type(branch) is Struct and is_guarded(branch):
                rest = self._branch(branch, _either(later[::-1]), site, later[-1][1])
                later = [(rest, _span(branch))]
            else:
                later.append((self.goal(branch, site), _span(branch)))
        return _either(later[::-1])

    def _branch(self, term: Struct, otherwise: Goal, site: Site, written_at: Span | None = None) -> Goal:
        test, then = term.args
        parts = self.goal(test, site), self.goal(then, site), otherwise
        span = _span(test) or term.span or site.span
        written = self.written_as(term, site)
        return IfThenElse(*parts, term.name == "*->", span, written, (_span(then), written_at))

    def _qualified(self, term: Struct, site: Site) -> Goal:
        if (expansion := self.expand(term, site)) is not None:
            return self.goal(expansion, site)
        match term.args:
            case Struct(name=module, args=()), goal:
                return self.goal(goal, site._replace(module=module))
            case Var(), _:
                return MetaCall(term, (), site.module, site.span)
        return self.builtin("type_error", (Struct("module"), term.args[0]), site)

    def _variable(self, closure: Var, extra: tuple[Term, ...], site: Site) -> Goal:
        goal = MetaCall(closure, extra, site.module, site.span, site.called and is_connective(site.shown))
        if not self._has_sound_control(closure, site):
            return goal
        return Wait(IsVar(closure), goal, Struct("call", (closure, *extra)), False, site.module, site.span)

    def _predicate(self, term: Struct, site: Site) -> Goal:
        name, args = term.name, term.args
        predicate = self.program.resolve(SYSTEM if term in self._made else site.module, name, len(args))
        if not predicate.builtin and self._is_inlined(term, site):
            predicate = self.library[name, 1]
        # SWI-Prolog compiles call/N of any arity in line, whatever the program defines.
        is_call = name == "call" and args and self.library.dialect.loads_in_swi and self._is_compiled(site)
        if predicate.builtin or not predicate.defined or is_call:
            site = Site(site.module, site.span, site.shown, site.depth, True)
            if name == "call" and args:
                if type(args[0]) is Var:
                    return self._variable(args[0], args[1:], site)
                return self.call(args[0], args[1:], site)
            if closure := lambda_in(term):
                return MetaCall(closure, args[len(closure.args) :], site.module, site.span)
        if predicate.builtin:
            if not predicate.delays and (expansion := self.expand(term, site)) is not None:
                return self.goal(expansion, site)
            if (form := FORMS.get((name, len(args)))) and (goal := form(self, term, site)) is not None:
                return goal
        return Call(predicate, args, site.module, site.span)

    def _is_inlined(self, term: Struct, site: Site) -> bool:
        """Whether the system's compiler makes this goal a type test of its own."""
        if term.name not in self.library.dialect.inlined_tests or len(term.args) != 1:
            return False
        return type(term.args[0]) is Var and self._is_compiled(site)

    def _is_compiled(self, site: Site) -> bool:
        return bool(self._clause) and not site.called

    def expand(self, term: Struct, site: Site) -> Term | None:
        """What the first macro that matches makes of `term`."""
        for macro in self.library.macros(term.name, len(term.args), own_call=self._is_own(term, site)):
            if (bindings := match(Struct(term.name, macro.args), term)) is not None:
                return self._instantiate(macro.body, bindings)
        return None

    def written_as(self, term: Struct, site: Site) -> str:
        """The name that the user knows a construct by: that of the macro, if one made it."""
        return site.shown.name if term in self._made and type(site.shown) is Struct else term.name

    def adopt(self, term: Term) -> None:
        """Take `term` for a goal that the library wrote."""
        if type(term) is Struct:
            self._made.add(term)

    def _instantiate(self, template: Term, bindings: dict[Var, Term]) -> Term:
        """A copy of library code around the user's terms, remembering which parts are the library's."""
        if type(template) is not Struct:
            return rename(template, bindings)
        made = Struct(template.name, tuple([self._instantiate(arg, bindings) for arg in template.args]))
        self._made.add(made)
        return made

    def _grammar_body(self, body: Term, lists: tuple[Term, ...], site: Site) -> Goal:
        body, module = strip_module(body, site.module)
        if type(body) is Var or (has_functor(body, ":", 2) and type(body.args[0]) is Var):
            return MetaCall(Struct(GRAMMAR_BODY, (body,)), lists, module, site.span)
        start, end = Var("S0"), Var("S")
        try:
            translated = translate_body(body, start, end)
        except InputError:
            return self.builtin("$raise_roughly", (Struct("type_error", (Struct("callable"), body)),), site)
        goal = _scoped(self.goal(translated, site._replace(module=module)))
        return And((Unify(start, lists[0], site.span), Unify(end, lists[1], site.span), goal))


def is_connective(term: Term) -> TypeGuard[Struct]:
    return type(term) is Struct and (term.name, len(term.args)) in _CONNECTIVES


def _holds_constant_goal(body: Term) -> bool:
    """Whether a body has a number or a string for a goal. `call/1` then refuses it before running any."""
    stack = [body]
    while stack:
        term = stack.pop()
        if not isinstance(term, Struct | Var):
            return True
        if is_connective(term):
            stack += term.args
    return False


def is_guarded(term: Term) -> bool:
    return has_functor(term, "->", 2) or has_functor(term, "*->", 2)


def _span(term: Term) -> Span | None:
    return term.span if type(term) is Struct else None


def _either(branches: list[tuple[Goal, Span | None]]) -> Goal:
    return branches[0][0] if len(branches) == 1 else Or(*zip(*branches, strict=True))


def _scoped(goal: Goal) -> Goal:
    return goal if isinstance(goal, Call | MetaCall | Unify | Scope) else Scope(goal)

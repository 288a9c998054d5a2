"""What a run of the interpreter yields. Every term here is a syntax term."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from floundercheck.program.core.predicates import USER, Clause, Predicate
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.terms import Term, Var

DoubtKind = Literal["one_solution", "no_solution", "undecided", "strength"]


class Doubt(NamedTuple):
    """Why another constraint solver need not do what ours did.

    one_solution, no_solution: the constraints that are left have that many, so a solver might settle them.
    undecided: the search for their solutions ran out of steps.
    strength: the run rested on a variable's being unbound or unbounded, and a solver might know more.
    """

    kind: DoubtKind
    text: str


CauseKind = Literal["copy", "lambda", "branch", "labelling", "clause", "goal"]


class Cause(NamedTuple):
    """A place where a variable could have been bound, and was not.

    It was made by a `copy` or a `lambda`, passed over by a `branch` or a `clause`, or left out of a
    `labelling`. Or it is merely in a `goal`, after which nothing binds it.
    """

    kind: CauseKind
    span: Span
    name: str  # the variable's there. It is empty for a labelling whose callers cannot reach the variable
    detail: str = ""  # the construct that copied it, how to share it with the lambda, or what labels


@dataclass(frozen=True, slots=True, eq=False)
class Pending:
    """A goal that is still waiting."""

    goal: Term  # as the user would recognise it: freeze(X, G), the blocked call, dif(A, B)
    span: Span | None  # where it was suspended: the innermost goal in the user's text
    declaration: Span | None  # the delay declaration that holds it back
    awaited: tuple[Var, ...]  # the variables whose binding could let it run
    names: tuple[str, ...]  # those variables, as they are written at `span`
    constraint: bool  # like dif/2, it is often meant to stay
    calls: tuple[Span, ...] = ()  # the calls that led to `span`, outermost first; needs `trace`
    origins: tuple[Note, ...] = ()  # what left the awaited variables unbound; needs `trace`
    bound_elsewhere: bool = False  # on some branch that has been undone, it ran or its variables were bound
    finite_domain: bool = False  # it is a constraint of CLP(FD)
    entailed: bool = False  # such a constraint told the solver nothing new when it was posted
    settled: bool = False  # by now it says no more than the domains of its variables do
    module: str = USER  # in which `goal` can be called
    holders: tuple[
        str, ...
    ] = ()  # the variables in the goal's text whose values hold awaited ones; needs `trace`
    cause: Cause | None = None  # the likeliest, if there is more to say than `owner`; needs `trace`
    owner: Cause | None = None  # the outermost goal in the program that has the variable; needs `trace`
    made: Note | None = None  # where the variable first appears; needs `trace`


@dataclass(slots=True, eq=False)
class ProofNode:
    """A call of a user's predicate, or a waiting construct such as freeze/2 (then `predicate` is None)."""

    goal: Term  # as finally instantiated
    predicate: Predicate | None
    clause: Clause | None  # the clause that it was resolved with
    span: Span | None
    children: "list[ProofNode]"  # in the order of their calls, however late they were woken
    waiting: bool = False
    declaration: Span | None = None  # the delay declaration that holds it back, if it is waiting
    finite_domain: bool = False  # it is an open constraint of CLP(FD)


@dataclass(frozen=True, slots=True, eq=False)
class Answer:
    """One solution. It has floundered if anything is `pending`. Its terms share their variables."""

    goal: Term
    pending: tuple[Pending, ...]
    proof: ProofNode | None = None  # the root stands for the query, and has no predicate
    doubt: str | None = None  # why a real Prolog need not leave these goals waiting
    doubt_kind: DoubtKind | None = None
    domains: tuple[tuple[Var, Term], ...] = ()  # of the constrained variables, as `fd_dom/2` writes them


IncidentKind = Literal["dropped", "duplicated", "committed"]


@dataclass(frozen=True, slots=True, eq=False)
class Incident:
    """Something that a construct did to a goal while it was waiting.

    dropped: the construct took a solution, or stored or copied a term, and left the goal behind.
    duplicated: it copied the goal along with its variables. That is a fault only if a copy never runs.
    committed: it pruned an alternative, on the strength of a test in which the goal still waits.
    """

    kind: IncidentKind
    construct: str  # "\\+", "findall/3", "!", "->", "assertz/1", "copy_term/2", ">>"
    span: Span | None  # the construct's
    pending: Pending
    deliberate: bool  # inside a double negation, or under call_residue_vars/2
    refuted: bool = False  # a goal committed on was later woken and failed, so the commit was wrong
    doubt: str | None = None  # why it need not happen in a real Prolog
    doubt_kind: DoubtKind | None = None
    picks_value: bool = False  # the test bound a constrained variable, and `pending` only gave it its domain


MisuseKind = Literal["used", "woken", "unbounded", "printed", "tested"]


@dataclass(frozen=True, slots=True, eq=False)
class Misuse:
    """A built-in that was given a variable before a constraint or a waiting goal had settled it.

    used: it raised an error. woken: it did so inside a goal that had just been woken.
    unbounded: it was to label a variable with no finite domain. printed: it wrote the variable out.
    tested: it is a test that failed on the variable, and the run has no answer.
    """

    kind: MisuseKind
    built_in: str  # as the user called it: "is/2"
    span: Span | None
    names: tuple[str, ...]  # the variables in the text at `span` that are, or hold, the unsettled ones
    pending: tuple[Pending, ...]  # the goals on those; or for `woken`, the goal that was woken
    calls: tuple[Span, ...] = ()  # needs `trace`
    doubt: str | None = None
    giver: Cause | None = None  # the call that hands the variable down to it, if one does; needs `trace`


@dataclass(frozen=True, slots=True, eq=False)
class Stop:
    """Why a search ended before its tree was exhausted. What lies beyond is undecided."""

    reason: Literal["steps", "unmodelled"]
    message: str
    span: Span | None = None

    @property
    def note(self) -> Note | None:
        return Note(self.span.place, self.message) if self.span else None

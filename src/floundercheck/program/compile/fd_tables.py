"""Tells the analysis that `tuples_in/2` binds a tuple once a key is bound: columns where no rows agree.

Which columns are keys depends on the table, so each table that is written out gets a relation row of its own.
"""

from itertools import combinations

from floundercheck.program.compile.context import Compiler, Site
from floundercheck.program.core.goals import Call, Goal
from floundercheck.program.core.predicates import SYSTEM, Clause
from floundercheck.syntax.terms import (
    NIL,
    Struct,
    Term,
    Var,
    conjunction,
    has_functor,
    make_list,
    split_list,
    struct,
)

MAX_KEY_COLUMNS = 2
MAX_TABLE_WIDTH = 12


def compile_table(compiler: Compiler, term: Struct, site: Site) -> Goal | None:
    """`tuples_in(Tuples, Rows)`, where both are written as lists of lists."""
    tuples, rows = map(_matrix, term.args)
    widths = {len(each) for each in (*tuples, *rows)}
    if not (tuples and rows and len(widths) == 1 and all(type(each) is int for row in rows for each in row)):
        return None
    width, distinct = widths.pop(), {tuple(row) for row in rows}
    sizes = range(1, MAX_KEY_COLUMNS + 1) if width <= MAX_TABLE_WIDTH else ()
    keys = [
        columns
        for size in sizes
        for columns in combinations(range(width), size)
        if len({tuple(row[at] for at in columns) for row in distinct}) == len(distinct)
    ]
    shapes = [[Var(each.name if type(each) is Var else "_") for each in own] for own in tuples]
    head = (make_list([make_list(own) for own in shapes]), Var())
    goals = [struct("$in", Struct("flat"), head[0]), struct("$in", Struct("ground"), head[1])]
    for own in shapes:
        open_parts = [make_list(own), *(make_list([own[at] for at in columns]) for columns in keys)]
        waits = [struct("$not_in", Struct("ground"), part) for part in open_parts]
        pending = conjunction([*waits, struct("$pending", term.with_args(head))])
        goals.append(struct(";", struct("$in", Struct("ground"), make_list(own)), pending))
    predicate = compiler.library[term.name, 2]
    twin = compiler.library.with_row(predicate, Clause(head, conjunction(goals), SYSTEM, None))
    return Call(twin, term.args, site.module, site.span)


def _matrix(term: Term) -> list[list[Term]]:
    """The rows of a complete list of complete lists; none for any other term."""
    outer = split_list(term)
    inner = [split_list(each) for each in outer[0]]
    is_complete = all(has_functor(tail, NIL, 0) for _, tail in (outer, *inner))
    return [items for items, _ in inner] if is_complete else []

"""Works out from a library's source which arguments each of its predicates cannot do without."""

from floundercheck.analysis.summaries.faults.candidates import Query
from floundercheck.analysis.summaries.faults.survey import Survey
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.lint.modes.rewriting import Rewriting
from floundercheck.program.load.loader import load_sources
from floundercheck.program.search_path import Context
from floundercheck.syntax.files import Files
from floundercheck.syntax.terms import Struct, Var

STEPS = 2_000_000


def needed_arguments(path, keys):
    """For each exported name and arity, the positions from 1 at which no call succeeds with a variable.

    Some path must raise an error for want of it, whatever the other arguments are.
    """
    files = Files()
    program = load_sources([files.read(str(path))], Context(files))
    survey, rewriting = Survey(Summaries(program), STEPS), Rewriting(program)
    found = {}
    for predicate in program.exported:
        if predicate.key not in keys or not predicate.clauses or predicate.uncertain:
            continue
        args = tuple(Var() for _ in range(predicate.arity))
        for number, arg in enumerate(args, 1):
            goal = Struct(predicate.name, args)
            query = Query(goal, predicate.module, predicate.span, frozenset(args) - {arg})
            sure = (
                each for each in survey.of_query(query) if each.is_sure and not rewriting.may_change(each)
            )
            if any(each.chain[0].use.kind == "unbound" for each in sure):
                found.setdefault(predicate.key, []).append(number)
    return found

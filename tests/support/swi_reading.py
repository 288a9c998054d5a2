"""SWI-Prolog's reading of a text, and ours, in one form that can be compared: a list of nodes."""

import json
from fractions import Fraction
from pathlib import Path

from support.swi import run_swipl

from floundercheck.syntax import terms
from floundercheck.syntax.decoding import read_source
from floundercheck.syntax.operators import Operators
from floundercheck.syntax.places import Diagnostic, Source
from floundercheck.syntax.reader import Reader, Syntax
from floundercheck.syntax.terms import Struct, Var

SCRIPT = Path(__file__).with_suffix(".pl")
SPELLINGS = {terms.QUOTED_NIL: "$quoted_nil", terms.NO_ARGUMENTS: "$no_arguments", terms.DICT_ACCESS: "."}


def nodes(term):
    """The nodes of a term, parents first, with variables numbered. A dict's keys are sorted."""
    found, numbers, stack = [], {}, [term]
    while stack:
        term = stack.pop()
        if type(term) is Var:
            found.append(("var", numbers.setdefault(term, len(numbers))))
        elif type(term) is str:
            found.append(("string", term))
        elif type(term) is not Struct:
            found.append(("number", repr(term)))
        elif term.name == terms.DICT:
            pairs = [Struct("-", pair.args) for pair in terms.split_list(term.args[1])[0]]
            pairs.sort(key=lambda pair: getattr(pair.args[0], "name", ""))
            stack.append(Struct("$dict", (term.args[0], terms.make_list(pairs))))
        else:
            found.append(("struct", SPELLINGS.get(term.name, term.name), len(term.args)))
            stack += reversed(term.args)
    return found


def syntax_with(operators):
    syntax = Syntax("swi")
    for operator in operators:
        syntax.operators.add(*operator)
    return syntax


def our_reading(text, operators=()):
    """The nodes of the first clause, or None if it is a syntax error."""
    item = next(Reader(Source("<text>", text), syntax_with(operators)), None)
    if isinstance(item, Diagnostic):
        return None
    return nodes(item.term if item else Struct("end_of_file"))


def swi_readings(swipl, cases):
    """Like `our_reading`, for each pair of text and operators."""
    lines = []
    for text, operators in cases:
        declarations = ",".join(f"op({priority},{kind},({name}))" for priority, kind, name in operators)
        lines.append(f"case([{declarations}], {[ord(character) for character in text]}).\n")
    return [_nodes(row) for row in _run(swipl, "texts", stdin="".join(lines))]


def file_readings(swipl, path):
    """For each clause of a file: our reading, SWI-Prolog's, and the place. It tells us the operators."""
    reader = Reader(read_source(str(path)), Syntax("swi"))
    for row in _run(swipl, "files", path)[:-1]:
        if isinstance(row, dict):
            reader.syntax.double_quotes = row["double_quotes"]
            reader.syntax.operators = Operators()
            for priority, kind, name in row["operators"][:-1]:
                reader.syntax.operators.add(priority, kind, _text(name))
        elif isinstance(item := next(reader), Diagnostic):
            yield None, _nodes(row), item.place
        else:
            yield nodes(item.term), _nodes(row), item.span.place


def _run(swipl, goal, *paths, stdin=""):
    result = run_swipl(
        swipl, [goal], SCRIPT, "--", *paths, stdin=stdin, timeout=120, env={"LC_ALL": "C.UTF-8"}
    )
    assert result.stdout, result.stderr
    return [json.loads(line) for line in result.stdout.splitlines()]


def _text(codes):
    return "".join(map(chr, codes))


def _nodes(row):
    if row is None:
        return None
    found, numbers = [], {}
    for kind, value, *arity in row[:-1]:
        if kind == "var":
            found.append((kind, numbers.setdefault(value, len(numbers))))
        else:
            found.append((kind, repr(_number(value)) if kind == "number" else _text(value), *arity))
    return found


def _number(text):
    if text.endswith(("Inf", "NaN")):
        return float(text.replace("1.0Inf", "inf").replace("1.5NaN", "nan"))
    if "r" in text:
        return Fraction(text.replace("r", "/"))
    return int(text) if text.lstrip("-").isdigit() else float(text)

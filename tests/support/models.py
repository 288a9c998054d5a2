"""Checking programs and models that are given as text."""

from pathlib import Path

from floundercheck.analysis.bdd.layout import Layout
from floundercheck.analysis.bdd.solver import Analysis, Budget
from floundercheck.analysis.summaries.raising import RaisingSummaries
from floundercheck.domain.domains import DEFAULT
from floundercheck.model.certificate import write_certificate
from floundercheck.model.checking import check_model
from floundercheck.model.domain_files import read_view
from floundercheck.model.reading import model_of
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.places import Source

EXAMPLES = Path(__file__).parents[2] / "examples"
REVERSE = (EXAMPLES / "reverse.pl").read_text()


def model_for(program_text, model_text):
    program = load_text(program_text)
    assert not program.diagnostics
    return program, model_of(Source("m.model", model_text), program)


def check(program_text, model_text):
    return check_model(*model_for(program_text, model_text))


def certificate(program_text, domain=DEFAULT, **budget):
    program = load_text(program_text)
    return write_certificate(
        Analysis(RaisingSummaries(program), Layout(domain), Budget(**budget)), program.predicates
    )


def view(text):
    return read_view(Source("d.types", text))

"""The text of SF(P), F(P) or E(P), under a comment that says how to read it."""

from collections import defaultdict

from floundercheck.program.program import Program
from floundercheck.report.terminal import printable
from floundercheck.transform.e import ErrorTransformation
from floundercheck.transform.sf_and_f import Transformation

_MEANINGS = {
    "sf": ["p_sf holds of the answers of p, floundered or not."],
    "f": ["p_sf holds of the answers of p, floundered or not; p_f of the floundered ones."],
    "e": [
        "p_sf holds of the answers of p, floundered or not.",
        "p_e holds of the arguments of p at the moment when a call of it raises an instantiation error.",
        "p_w does if a woken goal raises it; p_l holds at all times after p has returned.",
    ],
}


def transformation_text(program: Program, form: str) -> str:
    transformation = ErrorTransformation(program) if form == "e" else Transformation(program)
    comment = [
        f"{form.upper()}(P). '{transformation.extraneous}'(_) stands for an unbound variable.",
        *_MEANINGS[form],
        *_approximations(transformation, "errors" if form == "e" else "floundering"),
    ]
    header = "".join(f"% {printable(line)}".rstrip() + "\n" for line in comment)
    return f"{header}\n{transformation.text(with_f=form == 'f')}"


def _approximations(transformation: Transformation, faults: str) -> list[str]:
    places = defaultdict(list)
    for place, message in transformation.approximations:
        places[message].append(place)
    if not places:
        return ["Nothing was approximated."]
    lines = ["", f"Approximated, so that there may be more answers and more {faults} than in P:"]
    for message, where in places.items():
        lines += [f"  {message}", *[f"    {place}" for place in where]]
    return lines

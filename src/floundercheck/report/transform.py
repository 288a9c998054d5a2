"""The text of SF(P) or F(P), under a comment that says how to read it."""

from collections import defaultdict

from floundercheck.report.terminal import printable
from floundercheck.transform.sf_and_f import Transformation


def transformation_text(transformation: Transformation, *, with_f: bool) -> str:
    comment = [
        f"{'F' if with_f else 'SF'}(P). '{transformation.extraneous}'(_) stands for an unbound variable.",
        "p_sf holds of the answers of p, floundered or not"
        + ("; p_f of the floundered ones." if with_f else "."),
        *_approximations(transformation),
    ]
    header = "".join(f"% {printable(line)}".rstrip() + "\n" for line in comment)
    return f"{header}\n{transformation.text(with_f=with_f)}"


def _approximations(transformation: Transformation) -> list[str]:
    places = defaultdict(list)
    for place, message in transformation.approximations:
        places[message].append(place)
    if not places:
        return ["Nothing was approximated."]
    lines = ["", "Approximated, so that there may be more answers and more floundering than in P:"]
    for message, where in places.items():
        lines += [f"  {message}", *[f"    {place}" for place in where]]
    return lines

"""What each dialect calls the things that advice recommends."""

from floundercheck.program.program import Program

_USUAL = {
    "domain": "in/2 or ins/2",
    "implication": "#==> or if_/3",
    "equivalence": "#<==>",
    "sum": "sum/3",
    "wait": "when(ground(...), ...)",
}
_OWN = {
    "sicstus": {"domain": "in/2 or domain/3", "implication": "#=>", "equivalence": "#<=>"},
    "gnu": {"domain": "fd_domain/3", "implication": "#==>", "equivalence": "#<=>", "sum": "#="},
    "eclipse": {
        "domain": "::/2",
        "implication": "=>",
        "equivalence": "#=",
        "sum": "#= sum(...)",
        "wait": "a delay clause that tests nonground/1",
    },
    "nu": {"wait": "a when declaration with ground/1"},
}


def vocabulary(program: Program) -> dict[str, str]:
    return _USUAL | _OWN.get(program.dialect.name, {})

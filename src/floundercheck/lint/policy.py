"""The policy decides whether a fault is a finding, and how severe, from the evidence for it.

Idioms and expected errors are set aside before it is asked.
"""

from enum import Enum, auto

from floundercheck.lint.findings import ERROR, WARNING, EvidenceKind


class Call(Enum):
    """What is known of the call in which a fault shows."""

    ANY = auto()  # the fault is manifest: it does not depend on how the predicate is called
    DECLARED = auto()  # the user declared the entry
    REAL = auto()  # the program makes the call, as in a directive, a test or an example query
    DOCUMENTED = auto()  # its mode is from PlDoc or `:- mode`
    GUESSED = auto()  # its mode is read off what the predicate does


def severity(
    evidence: EvidenceKind | None, *, call: Call = Call.ANY, is_fatal: bool = True, is_taken: bool = True
) -> str | None:
    """The severity of a finding, or None if the evidence is too weak for one.

    A fault `is_fatal` if it raises, or leaves a goal that never wakes. It is not if a variable is only
    printed or tested, or if all that is left is a constraint that can probably be satisfied.
    It `is_taken` if a caller is known to take the path to it; on every path, if the site is not dead code.
    """
    if evidence is None:
        return None
    is_sure = evidence != "stand-ins" and call not in (Call.DOCUMENTED, Call.GUESSED)
    return ERROR if is_sure and is_fatal and is_taken else WARNING

"""What this process is working on, so that a progress bar can say more than which file it is in."""

_current: object = ""


def working_on(subject: object) -> None:
    """`subject` is turned into text only if it is shown."""
    global _current
    _current = subject


def current() -> str:
    return str(_current)

"""Pieces of English that many messages share."""

from collections.abc import Iterable, Sequence


def listed(words: Sequence[str], conjunction: str = "and") -> str:
    """The words as a list in English, such as "a, b and c"."""
    return f" {conjunction} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(number: int, noun: str) -> str:
    return f"{number or 'no'} {noun}{'' if number == 1 else 's'}"


def clipped(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 3]}..."


def similar(name: str, known: Iterable[str], *, most: int = 1, likeness: float = 0.6) -> list[str]:
    """The known names that `name` may be a misspelling of, likeliest first."""
    from difflib import get_close_matches

    return get_close_matches(name, dict.fromkeys(known), most, likeness)


def did_you_mean(names: Sequence[str]) -> str:
    """The end of a message about an unknown name: a suggestion, or nothing."""
    return f"; did you mean {' or '.join(names)}?" if names else ""


def near_miss(name: str, known: Iterable[str]) -> str:
    return did_you_mean(similar(name, known))


def not_found(libraries: Sequence[str]) -> str:
    rest = (
        "was not found, so what it defines" if len(libraries) == 1 else "were not found, so what they define"
    )
    return f"{listed(libraries)} {rest} is unknown; --library says where to look"

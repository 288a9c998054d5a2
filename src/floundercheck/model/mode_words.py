"""Modes in English, such as "Xs is a list and N is ground", as `infer` prints them and models may say."""

import re
from collections.abc import Sequence
from typing import TypeAlias

from floundercheck.domain.modes import Argument, Mode
from floundercheck.domain.types import (
    ANY,
    ATOM,
    ATOMIC,
    FLOAT,
    GROUND,
    INT,
    LIST,
    NONVAR,
    NUMBER,
    PARTIAL_LIST,
    STRING,
    VAR,
)
from floundercheck.syntax.wording import listed

_Choices: TypeAlias = tuple[tuple[Argument, ...], ...]  # a mode with alternatives for each argument

# Each completes "X is ...".
IN_WORDS = {
    VAR: "a variable",
    NONVAR: "not a variable",
    PARTIAL_LIST: "an incomplete list: a variable, or a list that ends in one",
    LIST: "a list",
    GROUND: "ground",
    INT: "an integer",
    FLOAT: "a float",
    NUMBER: "a number",
    ATOM: "an atom",
    STRING: "a string",
    ATOMIC: "atomic",
}


def merged_modes(modes: Sequence[Mode]) -> list[_Choices]:
    """The modes, with those that differ in only one argument merged into one."""
    merged: list[_Choices] = [tuple((argument,) for argument in mode.args) for mode in modes]
    for position in range(len(merged[0]) if merged else 0):
        groups: dict[tuple[_Choices, _Choices], list[Argument]] = {}
        for mode in merged:
            groups.setdefault((mode[:position], mode[position + 1 :]), []).extend(mode[position])
        merged = [(*before, tuple(choices), *after) for (before, after), choices in groups.items()]
    return merged


def mode_in_words(mode: _Choices, names: Sequence[str]) -> str:
    """The mode in words, such as "A and B are ground and C is a list or an atom"."""
    alike: dict[tuple[Argument, ...], list[str]] = {}
    for name, choices in zip(names, mode, strict=True):
        if choices[0].type is not ANY:
            alike.setdefault(choices, []).append(name)
    return " and ".join(_claim(subjects, choices) for choices, subjects in alike.items())


def _claim(subjects: list[str], choices: Sequence[Argument]) -> str:
    words = " or ".join(IN_WORDS.get(choice.type, f"in {choice.type_name}") for choice in choices)
    if len(subjects) == 1:
        return f"{subjects[0]} is {words}"
    plural = f"each {words}" if len(choices) > 1 else re.sub(r"\ban? (\w+)", r"\1s", words)
    return f"{listed(subjects)} are {plural}"

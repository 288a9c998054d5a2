"""The paths that directives and `file_search_path/2` clauses compute, worked out without running anything."""

import os
from collections.abc import Callable, Sequence
from typing import TypeAlias

from floundercheck.program.core.closures import strip_module
from floundercheck.syntax.terms import NIL, Struct, Term, Var, has_functor, split_list, substitute

MAX_PATH = 4_096  # characters

Bindings: TypeAlias = dict[Var, Term]


def learn(goal: Term, known: Bindings, path: str) -> None:
    """If `goal`, in the file `path`, computes a name from what is `known`, add that to it."""
    goal = strip_module(substitute(goal, known), "")[0]
    if type(goal) is not Struct or not goal.args:
        return
    if goal.name == "=" and len(goal.args) == 2 and type(left := goal.args[0]) is Var:
        if (text := _text(goal.args[1])) is not None:
            known[left] = Struct(text)
    elif found := _output(goal, os.path.abspath(path)):
        output, text = found
        if type(output) is Var and len(text) <= MAX_PATH:
            known[output] = Struct(text)


_FUNCTIONS: dict[tuple[str, int], Callable[..., str]] = {
    ("file_directory_name", 2): os.path.dirname,
    ("file_base_name", 2): os.path.basename,
    ("directory_file_path", 3): os.path.join,
    **dict.fromkeys([("atom_concat", 3), ("string_concat", 3), ("concat", 3)], str.__add__),
    **dict.fromkeys([("atom_string", 2), ("prolog_to_os_filename", 2)], str),
}


def _output(goal: Struct, file: str) -> tuple[Term, str] | None:
    """The argument that the goal binds, and the text that it gets."""
    folder = os.path.dirname(file)
    match goal.name, goal.args:
        case "prolog_load_context", (Struct(name="directory" | "source" | "file" as what), output):
            return output, folder if what == "directory" else file
        case ("source_location", (output, _)) | ("source_file", (Struct(), output)):
            return output, file
        case "absolute_file_name", (name, output, *options) if (text := _text(name)) is not None:
            listed = split_list(options[0])[0] if options else []
            bases = _texts([option.args[0] for option in listed if has_functor(option, "relative_to", 1)])
            return None if bases is None else (output, os.path.normpath(os.path.join(folder, *bases, text)))
        case "atomic_list_concat", (parts, *glue, output):
            items, tail = split_list(parts)
            texts, glues = _texts(items), _texts(glue)
            if has_functor(tail, NIL, 0) and texts is not None and glues is not None:
                return output, "".join(glues).join(texts)
        case name, (*inputs, output) if (name, len(goal.args)) in _FUNCTIONS:
            if (texts := _texts(inputs)) is not None:
                return output, _FUNCTIONS[name, len(goal.args)](*texts)
    return None


def _texts(terms: Sequence[Term]) -> list[str] | None:
    texts = [text for term in terms if (text := _text(term)) is not None]
    return texts if len(texts) == len(terms) else None


def _text(term: Term) -> str | None:
    if type(term) is Struct and not term.args:
        return term.name
    return term if type(term) is str else None

"""The paths that directives and `file_search_path/2` clauses compute, worked out without running anything."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress

from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.predicates import USER
from floundercheck.program.search_path import Finder, file_name
from floundercheck.syntax.places import InputError
from floundercheck.syntax.terms import NIL, Struct, Term, Var, has_functor, operands, split_list, substitute

MAX_PATH = 4_096  # characters
MAX_DEPTH = 4  # of branches in branches

PATH_HOOKS = (("file_search_path", 2), ("library_directory", 1))

_ASSERTS = ("assert", "asserta", "assertz")


class KnownPaths:
    """The paths that the goals of one body, in the file `path`, compute. New aliases go to the finder."""

    def __init__(self, finder: Finder, path: str, known: dict[Var, Term] | None = None) -> None:
        self._finder = finder
        self._path = path
        self._known = dict(known or {})

    def filled_in(self, term: Term) -> Term:
        return substitute(term, self._known)

    def take_goal(self, goal: Term, depth: int = 0) -> bool:
        """Whether the goal computes a path that can be told, and so succeeds."""
        goal = strip_module(self.filled_in(goal), USER)[0]
        if type(goal) is not Struct or not goal.args:
            return False
        first = strip_module(goal.args[0], USER)[0]
        if goal.name in _ASSERTS and type(first) is Struct and (first.name, len(first.args)) in PATH_HOOKS:
            self.take_clause(first.args, Struct("true"))
        elif goal.name in (";", "->") and depth < MAX_DEPTH:  # as in `( Known -> true ; assert(...) )`
            for branch in goal.args:
                inner = KnownPaths(self._finder, self._path, self._known)
                for part in operands(branch, ","):
                    inner.take_goal(part, depth + 1)
        elif found := _output(goal, os.path.abspath(self._path)):
            output, text = found
            if type(output) is Var and len(text) <= MAX_PATH:
                self._known[output] = Struct(text)
                return True
        return False

    def take_clause(self, args: Sequence[Term], body: Term) -> None:
        """Takes in a clause of one of the `PATH_HOOKS`: adds its folder to its alias, if that can be told."""
        for goal in operands(body, ","):
            self.take_goal(goal)
        alias = args[0] if len(args) == 2 else Struct("library")
        if type(alias) is Struct:
            with suppress(InputError):
                self._finder.add_alias(alias.name, file_name(self.filled_in(args[-1])), self._path)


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
        case "=", (output, name) if (text := _text(name)) is not None:
            return output, text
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

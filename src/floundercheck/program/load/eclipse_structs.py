"""ECLiPSe's named fields: `book{title: T}` stands for `book(_, T)`, and `title of book` for 2."""

from collections.abc import Mapping
from typing import TypeAlias

from floundercheck.program.load.specs import atom
from floundercheck.syntax.places import InputError
from floundercheck.syntax.terms import NIL, Struct, Term, Var, has_functor, map_compounds, split_list

Structs: TypeAlias = Mapping[str, list[str]]


def field_names(declaration: Struct) -> list[str]:
    """The names of the fields in `name(Field, Field: Parent, ...)`."""
    return [atom(f.args[0] if has_functor(f, ":", 2) else f, "the name of a field") for f in declaration.args]


def expand_structs(term: Term, structs: Structs) -> Term:
    """Makes named fields positional. Raises `InputError` for an unknown struct, or a field not its own."""

    def expand(part: Struct) -> Term:
        match part:
            case Struct(name="with", args=(Struct(name=name, args=()), settings)):
                return _instance(part, name, settings, structs)
            case Struct(name="of", args=(Struct(name=field, args=()), Struct(name=name, args=()))):
                if field in structs.get(name, ()):
                    return structs[name].index(field) + 1
        return part

    return map_compounds(term, expand)


def _instance(original: Struct, name: str, settings: Term, structs: Structs) -> Struct:
    if name not in structs:
        raise InputError(f"the fields of the struct {name} are not known")
    values: dict[str, Term] = {field: Var() for field in structs[name]}
    for field, value in _settings(settings):
        if field not in values:
            raise InputError(f"the struct {name} has no field {field} of its own")
        values[field] = value
    return Struct(name, tuple(values.values()), original.source, original.start, original.end)


def _settings(settings: Term) -> list[tuple[str, Term]]:
    pairs = []
    listed, tail = split_list(settings)
    for setting in listed if has_functor(tail, NIL, 0) else [settings]:
        if not has_functor(setting, ":", 2):
            raise InputError("a field of a struct is given as Name: Value")
        pairs.append((atom(setting.args[0], "the name of a field"), setting.args[1]))
    return pairs

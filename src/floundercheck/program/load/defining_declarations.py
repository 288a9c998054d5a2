"""The declarations of SWI-Prolog's libraries that define predicates or settings, such as `:- record`.

The clauses are made from the files in `templates/`. Like those of a library, they are not the program's own:
they are run and analysed where they are called, and are never entries.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from floundercheck.program.compile.clauses import read_clause
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.modules import Key
from floundercheck.program.core.predicates import SYSTEM, Predicate, Setting
from floundercheck.program.load import specs
from floundercheck.program.load.file_loader import FileLoader, Handler
from floundercheck.syntax.places import Diagnostic, InputError, Source
from floundercheck.syntax.reader import Reader, Syntax
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    conjunction,
    has_functor,
    in_module,
    rename,
    struct,
)

_TEMPLATES = Path(__file__).with_name("templates")

# What the variables of a template stand for, by their names. A sequence gives several arguments.
Values = Mapping[str, Term | list[Term]]


class _Field(NamedTuple):
    name: str
    type: Term | None
    default: Term


@cache
def _templates(declaration: str) -> list[Struct]:
    path = _TEMPLATES / f"{declaration}.pl"
    items = Reader(Source(path.name, path.read_text(encoding="utf-8")), Syntax("swi"))
    return [item[0] for item in items if not isinstance(item, Diagnostic) and type(item[0]) is Struct]


def _filled(template: Term, values: Values, **names: str) -> list[Term]:
    """The terms that a part of a template stands for."""
    if type(template) is Var:
        value = values.get(template.name, template)
        return value if isinstance(value, list) else [value]
    if type(template) is not Struct:
        return [template]
    name = template.name
    for placeholder, text in names.items():
        name = name.replace(f"<{placeholder}>", text)
    return [Struct(name, tuple(part for arg in template.args for part in _filled(arg, values, **names)))]


def _define(file: FileLoader, module: str, declaration: str, kind: str, values: Values, **names: str) -> None:
    """Adds the clauses of one kind that the declaration's templates give."""
    for template in _templates(declaration):
        if template.name == kind:
            (term,) = _filled(template.args[0], values, **names)
            _, name, clause = read_clause(rename(term, {}), module, file.span)
            _generated(file, module, (name, len(clause.args))).clauses.append(clause)


def _generated(file: FileLoader, module: str, key: Key) -> Predicate:
    predicate = file.state.module(module, own=file.own).declare(key, file.span)
    made_at = file.program.generated.setdefault(predicate, file.span)
    if made_at != file.span:  # the declaration is repeated, perhaps in another branch of an `:- if`
        predicate.uncertain = True
    return predicate


def _of_library(name: str) -> Callable[[Handler], Handler]:
    """Makes a handler apply only where the directive is that library's, and not the program's own."""

    def decorate(handler: Handler) -> Handler:
        def guarded(file: FileLoader, goal: Struct) -> None:
            key, module = (goal.name, len(goal.args)), file.module
            homes = (home for _, home, _ in module.origins(key))
            is_own = key in module.predicates or any(
                not home.built_in and home.name != name for home in homes
            )
            if is_own or not file.program.library.index.has(name):
                file.add_goal(goal, module.name)
            else:
                handler(file, goal)

        return guarded

    return decorate


def _field(term: Term) -> _Field:
    """`name:type=default`, where the type and the default may be left out."""
    rest, default = term.args if has_functor(term, "=", 2) else (term, Var())
    name, type_ = rest.args if has_functor(rest, ":", 2) else (rest, None)
    is_typed = type_ is not None and not has_functor(type_, "any", 0)
    return _Field(specs.atom(name, "the name of a field"), type_ if is_typed else None, default)


def _fields(term: Term) -> tuple[Struct, list[_Field]]:
    if type(term) is not Struct or not term.name.isprintable():
        raise specs.expected("a term such as point(x:integer, y)", term)
    return term, [_field(arg) for arg in term.args]


def _checks(fields: Sequence[_Field], values: Sequence[Term], check: Callable[[Term, Term], Term]) -> Term:
    pairs = zip(fields, values, strict=True)
    return conjunction([check(field.type, value) for field, value in pairs if field.type is not None])


def _must_be(type_: Term, value: Term) -> Term:
    return in_module(SYSTEM, struct("must_be", type_, value))


@_of_library("record")
def _record(file: FileLoader, goal: Struct) -> None:
    for module, spec in specs.items(goal.args[0], file.module.name):
        _define_record(file, module, *_fields(spec))


def _define_record(file: FileLoader, module: str, spec: Struct, fields: list[_Field]) -> None:
    records = file.state.records
    records.add((module, spec.name))

    def is_record(type_: Term) -> bool:
        return type(type_) is Struct and not type_.args and (module, type_.name) in records

    def test(type_: Term, value: Term) -> Term:
        if type(type_) is Struct and is_record(type_):
            return struct(f"is_{type_.name}", value)
        return in_module(SYSTEM, struct("is_of_type", type_, value))

    def check(type_: Term, value: Term) -> Term:
        if not is_record(type_):
            return _must_be(type_, value)
        fault = struct("$not_a_record", struct("record", in_module(module, type_)), value)
        return struct(";", struct("->", test(type_, value), Struct("true")), in_module(SYSTEM, fault))

    args: list[Term] = [Var(field.name.capitalize()) for field in fields]
    record, default = (
        Struct(spec.name, tuple(args)),
        Struct(spec.name, tuple(each.default for each in fields)),
    )
    values: dict[str, Term] = {"Record": record, "Default": default, "Checks": _checks(fields, args, test)}
    _define(file, module, "record", "once", values, name=spec.name)
    for at, field in enumerate(fields):
        new = Var("Value")
        values |= {"Value": args[at], "New": new, "Position": at + 1, "Check": _checks([field], [new], check)}
        values["Changed"] = record.with_args([*args[:at], new, *args[at + 1 :]])
        _define(file, module, "record", "field", values, name=spec.name, field=field.name)


@_of_library("persistency")
def _persistent(file: FileLoader, goal: Struct) -> None:
    for module, item in specs.items(goal.args[0], file.module.name):
        spec, fields = _fields(item)
        args: list[Term] = [Var(field.name.capitalize()) for field in fields]
        if file.program.library.is_protected(spec.name, len(args)):
            raise InputError(f"{spec.name}/{len(args)} is built in and cannot be changed")
        file.declare(module, (spec.name, len(args))).dynamic = True
        values: Values = {
            **{"Arguments": args, "Fact": Struct(spec.name, tuple(args))},
            **{"Checks": _checks(fields, args, _must_be), "Module": Struct(module)},
        }
        _define(file, module, "persistent", "once", values, name=spec.name)


@_of_library("lazy_lists")
def _lazy_list_iterator(file: FileLoader, goal: Struct) -> None:
    iterator, item, get_next, test_end = goal.args
    if type(iterator) is not Struct:
        raise specs.expected("the head of an iterator", iterator)
    values: Values = {
        "Arguments": list(iterator.args),
        "Next": item,
        "GetNext": get_next,
        "TestEnd": test_end,
    }
    _define(file, file.module.name, "lazy_list_iterator", "once", values, name=iterator.name)


@_of_library("settings")
def _setting(file: FileLoader, goal: Struct) -> None:
    name, module = strip_module(goal.args[0], file.module.name)
    key, settings = (module, specs.atom(name, "the name of a setting")), file.program.settings
    # Which of two declarations holds depends on the order of loading, and on any `:- if` around them.
    settings[key] = None if key in settings else Setting(goal.args[1], goal.args[2])


HANDLERS: dict[Key, Handler] = {
    ("record", 1): _record,
    ("persistent", 1): _persistent,
    ("lazy_list_iterator", 4): _lazy_list_iterator,
    ("setting", 4): _setting,
}

"""Calls whose result is known better than a signature can say, from how the call or the program is written.

Each is compiled to the call itself, followed by a goal that does nothing and whose signature says the rest.
"""

from floundercheck.program.compile.context import Compiler, Site
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.goals import And, Call, Goal
from floundercheck.syntax.terms import Struct, Term, struct


def compile_option(compiler: Compiler, term: Struct, site: Site) -> Goal | None:
    """An option with one argument gets it from the options or else from the default, which stands last."""
    option, options, *_, default = term.args
    if type(option) is not Struct or len(option.args) != 1:
        return None
    return _followed_by(compiler, term, site, "$taken_from", option.args[0], struct("-", options, default))


def compile_setting(compiler: Compiler, term: Struct, site: Site) -> Goal | None:
    """The value of a setting is of the type that its declaration gives."""
    name, module = strip_module(term.args[0], site.module)
    if type(name) is not Struct or not (setting := compiler.program.setting(module, name.name)):
        return None
    return _followed_by(compiler, term, site, "$has_type", setting.type, term.args[1])


def _followed_by(compiler: Compiler, term: Struct, site: Site, claim: str, *args: Term) -> Goal:
    goals = ((term.name, term.args), (claim, args))
    return And(
        tuple(Call(compiler.library[name, len(each)], each, site.module, site.span) for name, each in goals)
    )

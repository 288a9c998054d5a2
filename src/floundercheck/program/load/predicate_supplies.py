"""What a program calls but does not load: predicates that a library or another file has."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress

from floundercheck.program.core.dialects import DIALECTS
from floundercheck.program.core.goals import Call, subgoals
from floundercheck.program.core.modules import Key
from floundercheck.program.core.predicates import USER, Clause, Predicate
from floundercheck.program.load.load_state import LoadState
from floundercheck.program.load.supplies import MAX_CANDIDATES, MAX_NEARBY, Supply, libraries_in_use
from floundercheck.program.program import Program
from floundercheck.program.project import Project, nearest
from floundercheck.program.search_path import Context, FileName, declared_module, loaded_files
from floundercheck.store.inputs import observed
from floundercheck.syntax.places import InputError
from floundercheck.syntax.terms import Struct


def predicate_supplies(state: LoadState, project: Project, load: Callable[[str], Program]) -> list[Supply]:
    """The files and libraries that define what the program calls. `load` reads a file by itself."""
    program = state.program
    files = _FileSupplies(state, project, load)
    # A module says what it needs, so only the code outside modules is taken to rely on its surroundings.
    outside = {USER, *(module.name for module in state.units)}
    wanted = _wanted(program, [each for each in program.clauses if each.module in outside])
    unsupplied = [predicate for predicate in wanted if not files.supply(predicate)]
    # Another module's solver is the exception, so that the faults of one that forgets to import it are found.
    solver_names = {name for name, _ in program.solver_exports}
    constraining = [each for each in program.clauses if not solver_names.isdisjoint(each.names)]
    unsupplied += [each for each in _wanted(program, constraining) if each.key in program.solver_exports]
    return files.supplies or _library_supplies(state, project, unsupplied)


def _wanted(program: Program, clauses: Sequence[Clause]) -> list[Predicate]:
    """What these clauses call and nothing defines."""
    wanted: dict[Predicate, None] = {}
    for clause in clauses:
        with suppress(InputError):  # reported when the clause is analysed
            for goal in subgoals(program.body(clause)):
                if type(goal) is not Call:
                    continue
                if _is_lacking(program, goal.predicate):
                    wanted[goal.predicate] = None
                for at in goal.predicate.meta_arguments:
                    if type(closure := goal.args[at]) is Struct and closure.name.isidentifier():
                        wanted |= dict.fromkeys(_undefined_closures(program, closure, goal.module))
    return [predicate for predicate in wanted if predicate.key not in program.asserted] if wanted else []


def _is_lacking(program: Program, predicate: Predicate) -> bool:
    """Whether the program lacks the predicate. An autoloaded one counts, as the project's may be meant."""
    return not predicate.defined or predicate.is_empty or predicate in program.autoloaded


def _undefined_closures(program: Program, closure: Struct, module: str) -> list[Predicate]:
    """What a closure may stand for, if it stands for nothing that is defined."""
    meanings = []
    for extra in range(6):
        meanings.append(program.resolve(module, closure.name, len(closure.args) + extra))
        if not _is_lacking(program, meanings[-1]):
            return []
    return meanings


class _FileSupplies:
    """Takes each predicate from the nearest file that defines it, if that can be consulted with the rest."""

    def __init__(self, state: LoadState, project: Project, load: Callable[[str], Program]) -> None:
        self.supplies: list[Supply] = []
        self._state = state
        self._project = project
        self._load = load
        self._alone: dict[str, Program] = {}
        self._taken = _exclusive(state.program)

    def supply(self, wanted: Predicate) -> bool:
        """Takes the predicate from a file if it can.

        Gives whether any file defines it, even if none is taken.
        """
        loaded, root = self._state.files, self._state.program.sources[0].path
        real_path = self._project.files.real_path
        paths = [path for path in self._project.with_head(wanted.name) if real_path(path) not in loaded]
        if len(paths) > MAX_CANDIDATES:
            return True
        paths = [path for path in paths if self._may_stand_alone(path) and self._defines(path, wanted)]
        path = nearest(paths, root)
        if path and (supply := Supply(FileName(None, path))) not in self.supplies:
            own = _exclusive(self._alone[path])
            if all(self._taken.get(key, home) == home for key, home in own.items()):
                self._taken |= own
                self.supplies.append(supply)
        return bool(paths)

    def _may_stand_alone(self, path: str) -> bool:
        """Whether the file may be loaded just to supply a predicate.

        A module may. Another file may only if nothing else explains the call, and no module loads it.
        """
        state, finder = self._state, self._state.program.finder
        if finder.module_of(path):
            return True
        if state.missing or state.expanded:
            return False
        return not _is_part_of_module(self._project, path, finder.dialect.name)

    def _defines(self, path: str, wanted: Predicate) -> bool:
        program = self._state.program
        if (home := program.autoloaded.get(wanted)) and program.finder.module_of(path) == home:
            return False  # it is the library itself
        if path not in self._alone:
            try:
                self._alone[path] = self._load(path)
            except InputError:
                return False
        other = self._alone[path]
        # A module that the program only names must be the file's own.
        module = USER if wanted.module in program.modules or home else wanted.module
        if module not in other.modules or any(each.rule == "syntax-error" for each in other.diagnostics):
            return False
        found = other.resolve(module, *wanted.key)
        return found in other.exported or bool(
            found.defined and not found.is_empty and found.span and found.span.source is other.sources[0]
        )


@observed
def _is_part_of_module(project: Project, path: str, dialect: str) -> bool:
    context, stem = Context(project.files, dialect), os.path.splitext(os.path.basename(path))[0]
    return any(
        stem in source.text
        and declared_module(source, DIALECTS[dialect])
        and path in loaded_files(source, context)
        for source in project.sources(project.by_distance(path, MAX_NEARBY))
    )


def _exclusive(program: Program) -> dict[tuple[str, Key], str]:
    """The predicates that no second file may define, each with the file that does."""
    return {
        (predicate.module, predicate.key): os.path.abspath(predicate.span.source.path)
        for predicate in program.predicates
        if predicate.span and not (predicate.multifile or predicate.dynamic)
    }


def _library_supplies(state: LoadState, project: Project, wanted: Sequence[Predicate]) -> list[Supply]:
    """The libraries to supply these from: one that the project loads elsewhere, or else the only one."""
    program, keys = state.program, dict[str, list[Key]]()
    for predicate in wanted:
        home = program.modules.get(predicate.module)
        if predicate.defined or home is None or predicate.key in home.exports:
            continue
        libraries = program.library.exporting(predicate.key)
        if not libraries:
            continue
        used = libraries_in_use(project, program.sources[0].path, program.dialect.name)
        names = [name for name in used if name in libraries]
        if not names and not state.missing:
            solvers = [name for name in program.dialect.solvers if name in libraries]
            # One that has operators would have shown itself by them.
            plain = [name for name in libraries if not program.library.operators(name)]
            names = solvers or (plain if len(set(libraries.values())) == 1 else [])
        if names:
            keys.setdefault(names[0], []).append(predicate.key)
    return [Supply(FileName("library", name), keys=tuple(dict.fromkeys(each))) for name, each in keys.items()]

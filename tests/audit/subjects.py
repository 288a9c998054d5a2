"""A subject is a program in a scratch folder, with the goals and modes that the audit asks about."""

import shutil
import tempfile
from collections.abc import Callable
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from floundercheck.analysis.summaries.table import Summaries
from floundercheck.analysis.usage.calls import CallGraph
from floundercheck.domain.modes import Mode
from floundercheck.lint.entries.examples import examples
from floundercheck.program.load.loader import load
from floundercheck.syntax.places import InputError, Span
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import Struct, Term, Var, rename, variables
from floundercheck.syntax.writer import write_term

ENDINGS = (".pl", ".plt", ".pro", ".prolog")
LIBRARY_FOLDERS = ("prolog", "libs")  # the first is where a pack has its libraries


class Goal(NamedTuple):
    term: Term
    module: str
    span: Span | None = None

    @property
    def text(self):
        """The goal as SWI-Prolog can read it, whatever its variables are called."""
        names = {var: Var(f"V{number}") for number, var in enumerate(variables(self.term))}
        return write_term(rename(self.term, names))


def own_goals(program):
    """The goals that the first file of a program suggests: its tests, examples and top predicates."""
    source = program.sources[0]
    tests = [test for test in program.tests if test.span.source is source and not test.is_blocked]
    tops = CallGraph(Summaries(program)).tops(set(program.predicates)) | program.exported
    return [
        *(Goal(test.goal, test.module, test.span) for test in tests),
        *(
            Goal(Struct(each.name), each.module, each.span)
            for each in program.predicates
            if each in tops and each.clauses and not each.arity and each.span.source is source
        ),
        *(
            Goal(goal, program.main_module, span)
            for goal, span, _ in examples(source, program.syntax(program.main_module))
        ),
    ]


def written_goals(texts):
    """What finds the goals of a subject that come as text."""

    def goals_of(program):
        module = program.main_module
        return [Goal(read_term(text, program.syntax(module)), module) for text in texts]

    return goals_of


@dataclass
class Subject:
    name: str
    root: Path
    files: list[Path]  # loaded in turn; the first is the one whose goals are asked about
    goals_of: Callable = own_goals
    modes: dict[Mode, list[str]] = field(default_factory=dict)  # each with some calls that are in it
    seconds: float = 1  # that SWI-Prolog gets for one goal
    fault: str = "flounders"  # what the audit asks about it; or "raises", for an instantiation error

    @property
    def libraries(self):
        return [str(self.root / name) for name in LIBRARY_FOLDERS if (self.root / name).is_dir()]

    def load(self):
        return load([str(each) for each in self.files], dialect="swi", libraries=self.libraries)

    @cached_property
    def program(self):
        return self.load()

    @cached_property
    def goals(self):
        return self.goals_of(self.program)

    @contextmanager
    def edited(self, insertions):
        """This subject for as long as some text is inserted. Each insertion is (source, offset, text)."""
        originals = {source: Path(source.path).read_bytes() for source, _, _ in insertions}
        try:
            for source in originals:
                pieces, last = [], 0
                for _, offset, text in sorted((i for i in insertions if i[0] is source), key=lambda i: i[1]):
                    pieces += [source.text[last:offset], text]
                    last = offset
                text = "".join([*pieces, source.text[last:]])
                Path(source.path).write_text(text, encoding="utf-8", errors="surrogateescape")
            yield Subject(self.name, self.root, self.files, self.goals_of, {}, self.seconds, self.fault)
        finally:
            for source, data in originals.items():
                Path(source.path).write_bytes(data)


@contextmanager
def written_subject(name, files, goals, modes=None, fault="flounders"):
    """A subject whose files have these texts. The first is the program."""
    with tempfile.TemporaryDirectory() as directory:
        root = Path(directory).resolve()
        for path, text in files.items():
            (root / path).parent.mkdir(exist_ok=True)
            (root / path).write_text(text, encoding="utf-8")
        yield Subject(name, root, [root / next(iter(files))], written_goals(goals), modes or {}, 0.5, fault)


def subjects_in(folder):
    """Each file of a folder that suggests a goal and is read without error. They are in a scratch copy."""
    with tempfile.TemporaryDirectory() as directory:
        root = Path(directory).resolve() / "copy"
        shutil.copytree(folder, root, ignore=shutil.ignore_patterns(".git"), ignore_dangling_symlinks=True)
        for path in sorted(each for each in root.rglob("*") if each.suffix in ENDINGS and each.is_file()):
            tested = path.with_name(path.stem.removesuffix("_tests") + ".pl")
            files = [path, tested] if path.suffix == ".plt" and tested.is_file() else [path]
            subject = Subject(str(Path(folder) / path.relative_to(root)), root, files)
            try:
                is_read = all(each.rule != "syntax-error" for each in subject.program.diagnostics)
            except InputError:
                is_read = False
            if is_read and subject.goals:
                yield subject

"""Reading a model file: its domain, its types and its claims."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from floundercheck.domain.domains import AUTO, DEFAULT, Domain, View
from floundercheck.domain.types import SHIPPED, Type
from floundercheck.model.assumptions import assume_claims, assume_mode, assumed_predicates
from floundercheck.model.claim_names import ClaimNames, Subject
from floundercheck.model.claim_reading import ClaimReader, in_order_of_use
from floundercheck.model.claims import Claim, Model
from floundercheck.model.domain_files import declared_view, find_view, scopes_of, shipped_domains
from floundercheck.model.parsing import Node, parse
from floundercheck.model.promises import read_promises
from floundercheck.model.scopes import Scope
from floundercheck.model.type_building import build_type
from floundercheck.program.program import Program
from floundercheck.syntax.decoding import read_stored
from floundercheck.syntax.places import InputError, Source

MAX_MODEL_BYTES = 256 * 2**20  # a certificate can be far larger than its program


def read_model(path: str, program: Program, domains: Sequence[str] = ()) -> Model:
    """Reads a model file. `domains` are as for `--domain`, and join those that the model names."""
    return model_of(read_stored(path, limit=MAX_MODEL_BYTES), program, domains)


def model_of(source: Source, program: Program, domains: Sequence[str] = ()) -> Model:
    """Reads a model from a source, and applies its `assume` lines to the program."""
    model, file = _read(source, program, domains)
    for node in file.all("assumed"):
        if mode := node.first("ASSUMED_MODE"):
            assume_mode(mode, program)
    spans = {claim.span for node in file.all("assumed") for claim in node.all("claim")}
    assume_claims((each for each in model.claims.values() if each.span in spans), model.claims, program)
    return model


def _read(source: Source, program: Program, domains: Sequence[str]) -> tuple[Model, Node]:
    file = parse(source, "file")
    types = _Types(file, domains)
    assumed = {
        claim: assumed_predicates(claim, program)
        for node in file.all("assumed")
        for claim in node.all("claim")
    }
    names = ClaimNames(program, [each for own in assumed.values() for each in own])
    nodes = [*file.all("claim"), *(claim for claim, own in assumed.items() if own)]
    claims = _in_order([ClaimReader(node, names, types.named).read() for node in nodes], names)
    promises = read_promises(file.all("promise"), program, names, types.named)
    if program.predicates and not file.all("claim", "promise", "assumed"):
        raise InputError(
            "this model claims nothing; a claim looks like `p_f(X) = X in v.`", source.place(0, 0)
        )

    def reread(other: Source) -> Model:
        return _read(other, program, domains)[0]

    names_domain = bool(domains or file.all("domain"))
    return Model(
        claims, names, types.domain(), types.inferred, types.names(), promises, source, names_domain, reread
    ), file


class _Types:
    """The types that a model can name, and those that it does."""

    def __init__(self, file: Node, domains: Sequence[str]) -> None:
        lines = [[item for item in line.children if item.name != AUTO] for line in file.all("domain")]
        named = [item.name for line in file.all("domain") for item in line.children]
        self.inferred = AUTO in [*domains, *named]
        declared = {node.children[0].text for node in file.all("declaration")}
        type_names = declared.union(SHIPPED) - set(shipped_domains())
        folder = Path(file.span.source.path).parent
        found = {
            item: find_view(item.name, folder, item.span.place)
            for line in lines
            for item in line
            if item.text not in type_names
        }
        given = [find_view(name) for name in domains if name != AUTO]

        self._scope = Scope(outer=scopes_of([*found.values(), *given]))
        declarations = [self._scope.declare(node) for node in file.all("declaration")]
        self._declared = declared_view("model", declarations, self._scope).types
        # A type with parameters joins the domain only as the claims use it.
        self._own = {each.name: self._declared[each.name] for each in declarations if not each.parameters}
        self._written: dict[str, Type] = {}
        self._views = [view for line in lines for view in self._views_of(line, found)] + given

    def _views_of(self, line: Sequence[Node], found: Mapping[Node, View]) -> list[View]:
        """The domains on a `domain` line, and one more for the types on it."""
        types = {
            item.text: self.named(Node("named", item.span, (item,))) for item in line if item not in found
        }
        return [found[item] for item in line if item in found] + ([View("model", types)] if types else [])

    def named(self, node: Node) -> Type:
        if node.text not in self._written:
            self._written[node.text] = build_type(node, self._scope)
        return self._written[node.text]

    def domain(self) -> Domain:
        chosen = Domain(tuple(self._views)) if self._views else DEFAULT
        return chosen if self.inferred else chosen.including(View("model", self._own | self._written))

    def names(self) -> dict[Type, str]:
        """A name for each type, the model's own spelling first.

        None is one that it has given to another type.
        """
        names: dict[Type, str] = {}
        taken: dict[str, Type] = {}
        for table in [self._written, self._declared, *(view.types for view in self._views), SHIPPED]:
            for name, type_ in table.items():
                if taken.setdefault(name, type_) is type_:
                    names.setdefault(type_, name)
        return names


def _in_order(claims: Sequence[Claim], names: ClaimNames) -> Mapping[Subject, Claim]:
    by_subject: dict[Subject, Claim] = {}
    for claim in claims:
        if (first := by_subject.setdefault(claim.subject, claim)) is not claim:
            message = f"{names.write(*claim.subject)} is claimed twice, first on line {first.span.place.line}"
            raise InputError(message, claim.span.place)
    uses = {claim.subject: [reference.subject for reference in claim.references] for claim in claims}
    for claim in claims:
        for used in uses[claim.subject]:
            if used not in by_subject:
                message = f"this refers to {names.write(*used)}, of which the model claims nothing"
                raise InputError(message, claim.span.place)
    order = in_order_of_use(uses, lambda subject: (names.write(*subject), by_subject[subject].span))
    return {subject: by_subject[subject] for subject in order}

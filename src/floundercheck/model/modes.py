"""Reading modes, such as `lists:append(+list, -, ?)`."""

from collections.abc import Mapping

from floundercheck.domain.domains import Domain
from floundercheck.domain.modes import Argument, Mode
from floundercheck.domain.types import ANY, GROUND, Type
from floundercheck.model.domain_files import scopes_of
from floundercheck.model.parsing import Node, parse
from floundercheck.model.scopes import Scope
from floundercheck.model.type_building import build_type
from floundercheck.syntax.places import Source


def read_mode(text: str, types: Mapping[str, Type] = {}, domain: Domain | None = None) -> Mode:
    """The mode may name shipped types, `types`, and those that the files of `domain` declare."""
    mode = parse(Source("<mode>", text), "mode")
    scope = Scope(types, scopes_of(domain.views if domain else ()))
    module = mode.first("module")
    (name,) = mode.all("NAME", "SYMBOLIC_NAME")
    args = tuple(_argument(node, scope) for node in mode.all("argument"))
    return Mode(name.name, args, module.children[0].name if module else None)


def _argument(node: Node, scope: Scope) -> Argument:
    sign, *written = node.children
    type_ = build_type(written[0], scope) if written else GROUND
    if sign.text in "-?":
        return Argument(ANY, "any")  # the type of an output says nothing of the call
    if sign.text == "++" and written:
        raise node.error("`++` means ground and takes no type; write, say, +list(ground)")
    return Argument(type_, " ".join(written[0].text.split()) if written else "ground")

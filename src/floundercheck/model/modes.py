"""Reading modes, such as `lists:append(+list, -, ?)`, or PlDoc's `sum(+Numbers:list, -Sum)`."""

from collections.abc import Mapping

from floundercheck.domain.domains import Domain
from floundercheck.domain.modes import ANYTHING, INPUT, OUTPUT, UNBOUND, Argument, Mode
from floundercheck.domain.states import states
from floundercheck.domain.types import ANY, GROUND, INT, LIST, PARTIAL_LIST, Type, list_of
from floundercheck.model.domain_files import scopes_of
from floundercheck.model.parsing import Node, parse
from floundercheck.model.scopes import Scope
from floundercheck.model.type_building import build_type
from floundercheck.syntax.places import Source

_PLDOC_TYPES = {"integer": INT, "term": ANY, "proper_list": LIST, "list_or_partial_list": PARTIAL_LIST}


def read_mode(text: str, types: Mapping[str, Type] = {}, domain: Domain | None = None) -> Mode:
    """Reads a mode, which may name shipped types, `types`, and those that the files of `domain` declare."""
    mode = parse(Source("<mode>", text), "mode")
    scope = Scope(types, [*scopes_of(domain.views if domain else ()), Scope(_PLDOC_TYPES)])
    module = mode.first("module")
    (name,) = mode.all("NAME", "SYMBOLIC_NAME")
    args = tuple(_argument(node, scope) for node in mode.all("argument"))
    if mode.first("GRAMMAR"):
        args += (INPUT, OUTPUT)
    return Mode(name.name, args, module.children[0].name if module else None)


def _argument(node: Node, scope: Scope) -> Argument:
    sign, *written = node.children
    if len(written) == 2 or (written and written[0].kind == "VARIABLE" and written[0].text != "_"):
        del written[0]  # the argument's name
    if sign.text == "--":
        return UNBOUND
    if sign.text in "-?@":  # the type of an output says nothing of the call
        return OUTPUT if sign.text == "-" else ANYTHING
    if not written:
        return INPUT
    argument = Argument(build_type(written[0], scope), " ".join(written[0].text.split()))
    return _ground_part(argument, node) if sign.text == "++" else argument


def _ground_part(argument: Argument, node: Node) -> Argument:
    if argument.type is ANY:
        return INPUT
    if argument.type is LIST:
        return Argument(list_of(GROUND), "list(ground)")
    if 0b01 in (states((argument.type, GROUND)) or [0b01]):  # in the type, and not ground
        raise node.error("`++` means ground, and this type has terms that are not; write, say, +list(ground)")
    return argument

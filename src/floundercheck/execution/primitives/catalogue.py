"""All the primitives, and the instructions that they use."""

from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.primitives import (
    arithmetic,
    attributes,
    characters,
    database,
    dicts,
    environment,
    flags,
    hashes,
    higher_order,
    json_text,
    messages,
    mutation,
    ordering,
    output,
    reading,
    reflection,
    residue,
    sequences,
    terms,
    text,
)

_MODULES = (
    arithmetic,
    attributes,
    characters,
    database,
    dicts,
    environment,
    flags,
    hashes,
    higher_order,
    json_text,
    messages,
    mutation,
    ordering,
    output,
    reading,
    reflection,
    residue,
    sequences,
    terms,
    text,
)

PRIMITIVES = {key: primitive for module in _MODULES for key, primitive in module.PRIMITIVES.items()}
HANDLERS: Handlers = {
    **attributes.HANDLERS,
    **database.HANDLERS,
    **higher_order.HANDLERS,
    **residue.HANDLERS,
    **sequences.HANDLERS,
}

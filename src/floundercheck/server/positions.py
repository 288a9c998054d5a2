"""Between our places, in code points from 1, and the protocol's, in the client's units from 0."""

from itertools import accumulate

from lsprotocol import types
from pygls.workspace import PositionCodec

from floundercheck.syntax.places import Place, Source


class Positions:
    """Converts places in one text. pygls's documents are not used, since they end a line at a form feed."""

    def __init__(self, source: Source | None, codec: PositionCodec) -> None:
        self.source = source or Source("", "")
        self._codec = codec
        self._last = self.source.place(len(self.source.text), len(self.source.text))

    def range(self, place: Place) -> types.Range:
        return types.Range(
            self.position(place.line, place.column), self.position(place.end_line, place.end_column)
        )

    def position(self, line: int, column: int) -> types.Position:
        if line > self._last.line:  # the file cannot be read, or has been cut since
            return types.Position(line - 1, column - 1)
        return types.Position(line - 1, self._codec.client_num_units(self.source.line(line)[: column - 1]))

    def offset(self, position: types.Position) -> int:
        if position.line >= self._last.line:
            return len(self.source.text)
        text = self.source.line(position.line + 1)
        ends = accumulate(map(self._codec.client_num_units, text))
        return self.source.offset(position.line + 1, 1 + sum(end <= position.character for end in ends))

"""The protocol's rules on which messages may come when. pygls drops or obeys those that come out of turn."""

from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidRequest, JsonRpcServerNotInitialized
from pygls.protocol import LanguageServerProtocol

from floundercheck.report.terminal import well_formed


class StrictProtocol(LanguageServerProtocol):
    """Answers every request, if only with an error, since an editor waits for the answer."""

    def structure_message(self, data: dict[str, Any]) -> Any:
        try:
            return super().structure_message(data)
        except JsonRpcException as error:
            if "id" in data and "method" in data:
                self._refuse(data["id"], self._out_of_turn(data["method"]) or error)
            raise

    def handle_message(self, message: Any) -> None:
        method = getattr(message, "method", None)
        if not (error := method and self._out_of_turn(method)):
            super().handle_message(message)
        elif hasattr(message, "id"):
            self._refuse(message.id, error)

    def _out_of_turn(self, method: str) -> JsonRpcException | None:
        if method == types.EXIT:
            return None
        if self._shutdown:
            return JsonRpcInvalidRequest("the server has been shut down")
        if self._workspace is None:
            return None if method == types.INITIALIZE else JsonRpcServerNotInitialized()
        return (
            JsonRpcInvalidRequest("the server is initialized already") if method == types.INITIALIZE else None
        )

    def _refuse(self, request: int | str, error: JsonRpcException) -> None:
        self._send_response(request, error=error.to_response_error())

    def _serialize_message(self, data: Any) -> Any:
        """Spells out the bytes of a name or a text that are not UTF-8, which an editor could refuse."""
        return well_formed(super()._serialize_message(data))

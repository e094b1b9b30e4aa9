"""A dashboard user without a browser. Twenty browsers would measure themselves, not the server."""

import time
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

PATIENCE = 300


class Visitor:
    """Speaks Streamlit's protocol on an open WebSocket, as the page's own script does."""

    def __init__(self, socket: Any) -> None:
        self.socket = socket
        self.page = self.page_hash = self.query = self.text = ""
        self.buttons: list[str] = []
        self.timer: tuple[str, float] | None = None
        self.waits: list[float] = []

    def open(self, page: str) -> None:
        self.page, self.page_hash = page, ""
        self._run(BackMsg())

    def press(self, *keys: str, pause: float = 0) -> None:
        """Several are pressed without waiting for the page in between."""
        requests = [BackMsg() for _ in keys]
        for key, request in zip(keys, requests, strict=True):
            button = next(each for each in self.buttons if each.endswith(f"-{key}"))
            request.rerun_script.widget_states.widgets.add(id=button, trigger_value=True)
        for request in requests[:-1]:
            self._send(request)
            time.sleep(pause)
        self._run(requests[-1])

    def poll(self) -> None:
        """Wait for the progress panel's timer, and run it."""
        assert self.timer
        request = BackMsg()
        request.rerun_script.fragment_id, interval = self.timer
        request.rerun_script.is_auto_rerun = True
        time.sleep(interval)
        self._run(request)

    def _run(self, request: BackMsg) -> None:
        began = time.monotonic()
        if not request.rerun_script.fragment_id:
            self._clear()
        self._send(request)
        while True:
            message = ForwardMsg.FromString(self.socket.recv(PATIENCE))
            kind = message.WhichOneof("type")
            if kind != "script_finished":
                self._take(kind, message)
            elif message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                self._clear()
            else:
                self.waits.append(time.monotonic() - began)
                return

    def _send(self, request: BackMsg) -> None:
        request.rerun_script.page_name, request.rerun_script.query_string = self.page, self.query
        request.rerun_script.page_script_hash = self.page_hash
        self.socket.send(request.SerializeToString())

    def _clear(self) -> None:
        self.text, self.buttons, self.timer = "", [], None

    def _take(self, kind: str | None, message: ForwardMsg) -> None:
        if kind == "page_info_changed":
            self.query = message.page_info_changed.query_string
        elif kind == "navigation":
            self.page_hash = message.navigation.page_script_hash
        elif kind == "auto_rerun":
            self.timer = message.auto_rerun.fragment_id, message.auto_rerun.interval
        elif kind == "delta":
            element = message.delta.new_element
            if element.HasField("exception"):
                raise RuntimeError(f"The page failed: {element.exception.type}")
            self.buttons.append(element.button.id)
            self.text += element.html.body + element.progress.text

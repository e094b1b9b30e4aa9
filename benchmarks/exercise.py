"""Ten tables try a move at the same moment, on a real server: python -m benchmarks.exercise

The exercise is the shipped one with 80 hospitals. The time is from sending the move until the
table's page has been drawn again with its preview. The solver works on its own plan meanwhile.
"""

import json
import random
import statistics
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import asdict
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from benchmarks.report import report
from benchmarks.visitor import Visitor
from pages.components.exercise.lobby import OPEN
from pages.components.exercise.playing import BOARD
from solver.board.moves import Move
from solver.exercise.play import Step
from solver.files.exercises import shipped_exercise
from solver.replanning.future import Future
from solver.warm import warm
from solver.workspace.database import Database
from solver.workspace.exercises import Seat, StoredExercise
from solver.workspace.store import Store
from tests.browser.harness import Server

TABLES, TARGET = 10, 3.0
# The pages are open for this long before the first news, and then before each move.
BRIEFING_SECONDS, READING_SECONDS = 15, 3


class Player(Visitor):
    def __init__(self, socket: Any, stored: StoredExercise, number: int) -> None:
        super().__init__(socket)
        token = stored.tables()[number].token
        seat = Seat.find(stored.db, token)
        assert seat
        self.seat, self.query, self.board = seat, f"t={token}", ""
        self.choices, self.sent, self.proved = random.Random(number), 0, 0

    def try_a_move(self, together: threading.Barrier) -> float:
        """Any waiting stop, to any place on any route. The wait for its preview is returned."""
        self.open("table")
        seen = self.seat.track()[-1]
        future = Future(seen.situation)
        routes = {team: route for team, route in future.given_routes().items() if route}
        hospital = self.choices.choice(sorted({*future.hospitals} - {*future.bound_for.values()}))
        places = [(team, stop) for team in routes for stop in routes[team] if stop != hospital]
        move, self.sent = Move(hospital, *self.choices.choice(places)), self.sent + 1
        edit = {"action": "move", "move": asdict(move), "sender": self.query, "number": self.sent}
        request, message = BackMsg(), {"message": {"id": self.sent, "edits": [edit]}}
        request.rerun_script.widget_states.widgets.add(
            id=self.board, json_value=json.dumps(message)
        )
        time.sleep(READING_SECONDS)
        together.wait()
        self._run(request)
        tries = self.seat.draft(seen)
        if not tries or tries[-1].moves != (move,) or "This would be" not in self.text:
            raise RuntimeError(f"No preview came for: {move}")
        self.seat.save_draft([], seen)
        self.proved += tries[-1].proved
        return self.waits[-1]

    def _take(self, kind: str | None, message: ForwardMsg) -> None:
        super()._take(kind, message)
        element = message.delta.new_element
        self.text += element.markdown.body
        if element.bidi_component.id.endswith(BOARD):
            self.board = element.bidi_component.id


def previews(server: Server) -> list[float]:
    store = Store.create(Database(server.data))
    stored = StoredExercise.create(store, shipped_exercise("new-jersey"), TABLES)
    store.save_setting(OPEN, stored.id)
    with ExitStack() as stack, ThreadPoolExecutor(TABLES) as threads:
        address = f"ws://127.0.0.1:{server.port}/_stcore/stream"
        sockets = [
            stack.enter_context(connect(address, proxy=None, max_size=None))
            for _ in range(TABLES + 1)
        ]
        facilitator = Visitor(sockets.pop())
        facilitator.query = f"w={store.token}"
        facilitator.open("exercise")
        while stored.game() is None:
            facilitator.poll()
        players = [Player(socket, stored, number) for number, socket in enumerate(sockets)]
        list(threads.map(lambda player: player.open("table"), players))
        time.sleep(BRIEFING_SECONDS)
        waits, together = list[float](), threading.Barrier(TABLES, timeout=120)
        for count, inject in enumerate(stored.pending()):
            stored.take_step(Step(inject.time, (inject,)), count)
            facilitator.open("exercise")
            waits += threads.map(lambda player: player.try_a_move(together), players)
            print(f"Round {count + 1}: slowest {max(waits[-TABLES:]):.2f} s", file=sys.stderr)
        proved = sum(player.proved for player in players)
        print(f"Supplies were proven best in {proved} of {len(waits)} previews.\n")
        return waits


def main() -> int:
    warm()
    with tempfile.TemporaryDirectory() as folder:
        server = Server(folder).start()
        try:
            waits = previews(server)
        finally:
            server.kill()
    what = f"of {len(waits)} previews, {TABLES} tables at once on 80 hospitals"
    figures = (("Median", statistics.median(waits)), ("Slowest", max(waits)))
    return report(
        [(f"{name} {what}", f"{s:.2f} s", f"{TARGET:g} s", s <= TARGET) for name, s in figures]
    )


if __name__ == "__main__":
    sys.exit(main())

"""How a room plays: the facilitator's choices, and the round's timer."""

import time
from dataclasses import dataclass, replace
from typing import Self


@dataclass(frozen=True)
class Room:
    """With `own_stock`, a move leaves the supplies as they were, and the players share them out.

    `address` is where the tables find the server. The display has the debrief of `shown_round`,
    from `shown_row` on. A running timer has the time at which it `ends`, and a paused one the
    seconds `left`.
    """

    own_stock: bool = False
    hints: bool = False
    show_codes: bool = False
    address: str = ""
    shown_round: int = -1
    shown_row: int = 0
    round_minutes: float = 5.0
    ends: float | None = None
    left: float | None = None

    @property
    def seconds(self) -> float | None:
        """What the timer shows, or None if it is off."""
        return self.left if self.ends is None else max(0.0, self.ends - time.time())

    def restarted(self) -> Self:
        """Rounds of no minutes have no timer."""
        ends = time.time() + 60 * self.round_minutes if self.round_minutes else None
        return replace(self, ends=ends, left=None)

    def stopped(self) -> Self:
        return replace(self, ends=None, left=None)

    def paused(self) -> Self:
        return replace(self, ends=None, left=self.seconds)

    def resumed(self) -> Self:
        return self if self.left is None else replace(self, ends=time.time() + self.left, left=None)

    def a_minute_longer(self) -> Self:
        longer = replace(self, ends=None, left=(self.seconds or 0.0) + 60)
        return longer.resumed() if self.left is None else longer

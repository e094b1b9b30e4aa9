"""Short codes that lead to a table or a display, and a limit on guessing them."""

import math
import secrets
import threading
import time
from collections import deque
from collections.abc import Callable

from solver.model.errors import ReliefError
from solver.model.wording import counted

# No vowels, so that no code is a word, and no signs that look alike from the back of a room.
LETTERS = "CDFHJKMNPRTWXY34679"
LENGTH = 6
WINDOW_SECONDS = 60
MISSES_EACH, MISSES_IN_ALL = 5, 40


class TooManyTriesError(ReliefError):
    """Until the wait is over, even a right code is refused."""


def new_code() -> str:
    return "".join(secrets.choice(LETTERS) for _ in range(LENGTH))


def as_typed(text: str) -> str:
    return "".join(filter(str.isalnum, text.upper()))


def spaced(code: str) -> str:
    return f"{code[: LENGTH // 2]} {code[LENGTH // 2 :]}"


class GuessLimit:
    """A few wrong codes a minute for each address, and some more for all addresses together."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._lock = clock, threading.Lock()
        self._misses: deque[tuple[float, str]] = deque()

    def look_up(self, address: str, find: Callable[[], str | None]) -> str | None:
        with self._lock:
            now = self._clock()
            while self._misses and self._misses[0][0] <= now - WINDOW_SECONDS:
                self._misses.popleft()
            own = [when for when, who in self._misses if who == address]
            if len(own) >= MISSES_EACH or len(self._misses) >= MISSES_IN_ALL:
                since = own[0] if len(own) >= MISSES_EACH else self._misses[0][0]
                wait = counted(math.ceil(since + WINDOW_SECONDS - now), "second")
                raise TooManyTriesError(f"Too many wrong codes. Wait {wait}, or scan the QR code.")
            if (found := find()) is None:
                self._misses.append((now, address))
            return found

"""Road times from an OSRM server's table service."""

import json
import math
import re
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, ProxyHandler, Request, build_opener

import numpy as np

from solver.files.travel_matrix import MAX_TRIPS, Trips
from solver.model.entities import MAX_HOURS, Site
from solver.model.errors import refusal
from solver.model.scenario import Scenario
from solver.roads.snapping import FARTHEST_METRES, seconds_off_road
from solver.runtime.hosting import is_loopback

# OSRM's default limit is 100 sources by 100 destinations.
BLOCK = 100
TIMEOUT_SECONDS = 30
# Public servers allow one request a second. One that says so is asked again, and more slowly.
FIRST_PAUSE, LONGEST_PAUSE, RETRIES = 1.1, 30, 4
_MAX_ANSWER_BYTES = 5_000_000
_NOT_OSRM = "The answer is not an OSRM table.", "Check the server's address."


@dataclass
class RoadTimes:
    """A trip with no road has infinite hours. `off_road` has each site's metres to its road."""

    trips: Trips = field(default_factory=dict)
    off_road: dict[str, float] = field(default_factory=dict)


class _TooBigError(Exception):
    pass


class _TooSoonError(Exception):
    """Its argument is the seconds that the server asks us to wait, or 0."""


class _Client:
    def __init__(self, url: str, waiting: Callable[[], object]) -> None:
        self.url, self.waiting = url, waiting
        self.pause = self.next_at = 0.0

    def table(self, sources: Sequence[Site], destinations: Sequence[Site]) -> Any:
        for _ in range(1 + RETRIES):
            while (left := self.next_at - time.monotonic()) > 0:
                self.waiting()
                time.sleep(min(left, 0.2))
            asked_for = 0.0
            try:
                return _ask(self.url, sources, destinations)
            except _TooSoonError as error:
                self.pause, asked_for = max(FIRST_PAUSE, 2 * self.pause), error.args[0]
            finally:
                self.next_at = time.monotonic() + min(LONGEST_PAUSE, max(self.pause, asked_for))
        raise refusal("The server gets too many requests.", "Wait a while, or use your own.")


class _NoRedirects(HTTPRedirectHandler):
    """Positions go only to the address that was given."""

    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


def table_url(address: str) -> str:
    """The table service at a server's address, which may name a profile. Or `InputError`."""
    address = address.strip().rstrip("/")
    try:
        parts = urlsplit(address)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable or re.search(r"[^!-~]|[?#@]", address):
        mend = "Write it like http://localhost:5000, with no user name and nothing after a ?."
        raise refusal("That is not the address of a road-time server.", mend)
    return address if re.search(r"/table/v1/[^/]+$", address) else f"{address}/table/v1/driving"


def fetch_road_times(
    scenario: Scenario, address: str, on_progress: Callable[[float], object] = lambda share: None
) -> RoadTimes:
    """Times from every site to every hospital, which are the trips that a plan can make."""
    url, origins, ends = table_url(address), list(scenario.sites.values()), scenario.hospitals
    if not scenario.geographic:
        raise refusal("This scenario is on a plane, which has no roads.", "Upload a matrix.")
    if not ends or len(origins) < 2:
        raise refusal("There are no trips to fetch.", "Add hospitals, DCs and teams first.")
    total = len(origins) * len(ends)
    if total - len(ends) > MAX_TRIPS:
        problem = f"That would be {total:,} trips, and the limit is {MAX_TRIPS:,}."
        raise refusal(problem, "Use the speed and detour settings, or fewer sites.")

    size, done = BLOCK, 0
    client = _Client(url, lambda: on_progress(done / total))
    while True:
        found, done = RoadTimes(), 0
        try:
            for sources in _blocks(origins, size):
                for destinations in _blocks(ends, size):
                    _take(client.table(sources, destinations), sources, destinations, found)
                    done += len(sources) * len(destinations)
                    on_progress(done / total)
        except _TooBigError:
            # The first block is the largest, so a lower limit shows before any work is done.
            size = min(size, len(origins)) // 2
            if size == 0:
                raise refusal("The server finds even one trip too big.", _NOT_OSRM[1]) from None
        else:
            return _with_ways_to_roads(found, scenario)


def _blocks(sites: Sequence[Site], size: int) -> list[Sequence[Site]]:
    return [sites[first : first + size] for first in range(0, len(sites), size)]


def _ask(url: str, sources: Sequence[Site], destinations: Sequence[Site]) -> Any:
    points = [f"{site.lon:.6f},{site.lat:.6f}" for site in (*sources, *destinations)]
    numbers = [str(number) for number in range(len(points))]
    first, second = ";".join(numbers[: len(sources)]), ";".join(numbers[len(sources) :])
    request = Request(
        f"{url}/{';'.join(points)}?sources={first}&destinations={second}",
        headers={"User-Agent": "relief-planner"},
    )
    proxies = ProxyHandler({} if is_loopback(urlsplit(url).hostname) else None)
    try:
        try:
            response = build_opener(_NoRedirects, proxies).open(request, timeout=TIMEOUT_SECONDS)
        except HTTPError as error:
            response = error
        with response:
            status, body = response.status, response.read(_MAX_ANSWER_BYTES)
            wait = response.headers.get("Retry-After", "")
    except (OSError, HTTPException, ValueError) as error:
        reason = getattr(error, "reason", error) if isinstance(error, OSError) else "bad answer"
        mend = "Check its address, and that it is running."
        raise refusal(f"The road-time server cannot be reached: {reason}.", mend) from None
    try:
        answer = json.loads(body)
        code = answer["code"]
    except (ValueError, TypeError, KeyError, RecursionError):
        code = None
    if code == "TooBig" or status in (413, 414):
        raise _TooBigError
    if status == 429:
        raise _TooSoonError(float(wait) if wait.isdecimal() else 0.0)
    if code is None:
        raise refusal(f"{_NOT_OSRM[0]} Its HTTP status is {status}.", _NOT_OSRM[1])
    if code != "Ok":
        said = f"{code}: {answer.get('message', '')}"[:200].rstrip(": .")
        raise refusal(f"The server refused ({said}).", "Check that its map covers every site.")
    return answer


def _take(answer: Any, sources: Sequence[Site], ends: Sequence[Site], found: RoadTimes) -> None:
    try:
        for origin, row in zip(sources, answer["durations"], strict=True):
            for end, seconds in zip(ends, row, strict=True):
                if origin is end:
                    continue
                if seconds is None:
                    found.trips[origin.name, end.name] = math.inf
                elif -1 < seconds <= MAX_HOURS * 3600:
                    found.trips[origin.name, end.name] = max(0, seconds) / 3600
                else:
                    raise ValueError(seconds)
        for key, sites in (("sources", sources), ("destinations", ends)):
            for site, waypoint in zip(sites, answer.get(key) or (), strict=False):
                if 0 < (metres := waypoint.get("distance") or 0) < math.inf:
                    found.off_road[site.name] = metres
    except (ValueError, TypeError, KeyError, AttributeError):
        raise refusal(*_NOT_OSRM) from None


def _with_ways_to_roads(found: RoadTimes, scenario: Scenario) -> RoadTimes:
    """OSRM moves a site to its nearest road, however far that is, and counts no time for it."""
    sites = scenario.sites
    metres = np.array([found.off_road.get(name, 0.0) for name in sites])
    if (beyond := metres > FARTHEST_METRES).sum() > len(sites) / 2:
        raise refusal(
            f"The server's map is of another region: {beyond.sum():,} of the {len(sites):,} sites "
            f"have no road on it within {FARTHEST_METRES / 1000:g} km.",
            "Use a server whose map holds your sites.",
        )
    hours = np.where(beyond, math.inf, seconds_off_road(metres) / 3600)
    way = dict(zip(sites, hours.tolist(), strict=True))
    trips = {
        (a, b): 0.0 if sites[a].position == sites[b].position else way[a] + on_road + way[b]
        for (a, b), on_road in found.trips.items()
    }
    return RoadTimes(trips, {n: m for n, m in found.off_road.items() if m <= FARTHEST_METRES})

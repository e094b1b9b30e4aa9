"""Bring a stock sheet into a scenario, as batches and their contents."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from solver.files.gazetteer import Town
from solver.files.lists.guess import guess_columns, guess_town
from solver.files.lists.listing import Listing
from solver.files.lists.merge import site_row
from solver.files.lists.sites import ListedSite, read_sites
from solver.files.lists.stock import Stock, StockLine
from solver.files.lists.towns import match_towns, town_label, town_text, wider_columns
from solver.model.arrays import Floats
from solver.model.entities import DC, Batch, Content
from solver.model.errors import InputError, Warn, ignore, refusal
from solver.model.scenario import Scenario
from solver.model.travel import great_circle_km
from solver.model.wording import clock, counted, some_names

# Where a warehouse's stock goes: to a DC by its name, to a new DC, or nowhere.
Home = str | ListedSite | None
_NEAR_KM = 400


@dataclass(frozen=True)
class NewWarehouse:
    """Where a warehouse that is no DC yet may be. If `sure`, the sheet itself gives the first."""

    sites: list[ListedSite]
    sure: bool


def new_warehouses(
    scenario: Scenario,
    listing: Listing,
    stock: Stock,
    *,
    system: str | None = None,
    country: str | None = None,
    warn: Warn = ignore,
) -> dict[str, NewWarehouse]:
    """By their coordinates in the sheet, else by its towns, else by a town in their own names."""
    dcs = {dc.name for dc in scenario.dcs}
    owners = {line.row: line.warehouse for line in stock.lines if line.warehouse not in dcs}
    found = {name: NewWarehouse([], False) for name in owners.values()}
    if not found or not scenario.geographic:
        return found
    guess = guess_columns(listing)
    if places := tuple(place for place in guess.places if place.labelled):
        try:
            sites = read_sites(listing, replace(guess, places=places, town=None, system=system))
        except InputError as error:
            warn(f"The sheet's positions were not used. {error.faults[0]}")
        else:
            for warning in sites.warnings:
                if "name" not in warning.partition(":")[0].casefold():
                    warn(warning)
            for site in reversed(sites.sites):
                if name := owners.get(site.row):
                    found[name] = NewWarehouse([replace(site, name=name)], True)

    column = guess_town(listing)
    wider = wider_columns(listing, column or "")
    texts: dict[str, tuple[int, str, int, bool]] = {}
    for number, row in listing.rows:
        if (name := owners.get(number)) and not found[name].sure and name not in texts:
            town = town_text(listing, column, row, wider) if column else ""
            count = sum(listing.cell(row, heading) is not None for heading in wider) if town else 0
            # A name such as "Central" is also some town's, so it is only offered.
            texts[name] = number, town or name, count, town.partition(",")[0] not in ("", name)
    if texts:
        positions = [site.position for site in scenario.sites.values()]
        near = np.median(positions, 0) if positions else None
        matches = match_towns({text: count for _, text, count, _ in texts.values()}, country, near)
        for name, (number, text, _, stated) in texts.items():
            match = matches[text]
            options = [town for town in match.options if stated or _is_near(town, near)]
            towns = [ListedSite(number, name, t.lat, t.lon, [], town_label(t)) for t in options]
            found[name] = NewWarehouse(towns, stated and bool(match.chosen) and not match.doubt)
    return found


def _is_near(town: Town, middle: Floats | None) -> bool:
    return middle is None or float(great_circle_km(np.array(town[1:3]), middle)) < _NEAR_KM


def add_stock(
    scenario: Scenario,
    stock: Stock,
    homes: Mapping[str, Home],
    *,
    replacing: bool = False,
    warn: Warn = ignore,
) -> Scenario:
    """One batch for each warehouse and time of arrival. `homes` places those that are no DC.

    A batch takes the place of one of the same name, so that a newer sheet updates the last.
    `replacing` removes all other batches too.
    """
    dcs = _new_dcs(scenario, homes, warn)
    groups: dict[tuple[str, float, str], list[StockLine]] = {}
    for line in stock.lines:
        if homes.get(line.warehouse, line.warehouse) is not None:
            groups.setdefault((line.warehouse, line.arrival, line.batch), []).append(line)
    if not groups:
        raise refusal("Every warehouse is left out.", "Give one of them a DC.")

    batches, contents, names = [], [], Counter[str]()
    for (warehouse, arrival, label), lines in groups.items():
        when = clock(arrival, scenario.settings.start)
        name = f"{warehouse}, {label or when}" if label or arrival else f"{warehouse} stock"
        names[name] += 1
        name += f" ({names[name]})" * (names[name] > 1)
        home = homes.get(warehouse)
        dc = home if isinstance(home, str) else dcs[warehouse].name if home else warehouse
        held: dict[str | None, float] = {}
        for line in lines:
            held[line.item] = held.get(line.item, 0) + line.quantity
        batches.append(Batch(name=name, dc=dc, arrival=arrival, quantity=held.pop(None, 0)))
        contents += [
            Content(batch=name, item=str(item), quantity=units) for item, units in held.items()
        ]

    added = {batch.name for batch in batches}
    kept = {b.name: b for b in scenario.batches if not replacing and b.name not in added}
    if updated := [b.name for b in scenario.batches if b.name in added and not replacing]:
        warn(f"Replaced by the sheet's batch of the same name: {some_names(updated)}.")
    edited = scenario.replace(
        dcs=(*scenario.dcs, *dcs.values()),
        batches=(*kept.values(), *batches),
        contents=(*(row for row in scenario.contents if row.batch in kept), *contents),
    )
    ordered = {order.item for order in scenario.orders}
    if spare := list(dict.fromkeys(row.item for row in contents if row.item not in ordered)):
        warn(
            f"No hospital orders {some_names(spare)} yet. "
            "Named items meet orders for them, and not a hospital's general demand."
        )
    return edited


def _new_dcs(scenario: Scenario, homes: Mapping[str, Home], warn: Warn) -> dict[str, DC]:
    sites = {name: home for name, home in homes.items() if isinstance(home, ListedSite)}
    if sites and not scenario.geographic:
        raise refusal("This scenario is on a plane (x and y).", "Add its DCs there first.")
    if rough := [f"{name} ({site.town})" for name, site in sites.items() if site.town]:
        warn(f"Approximate: {counted(len(rough), 'DC')} at a town's centre: {some_names(rough)}.")
    # A hospital may have a store of its own.
    return {
        name: DC(**site_row(f"{name} (DC)" if name in scenario.sites else name, site))
        for name, site in sites.items()
    }

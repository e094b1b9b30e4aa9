"""Import a stock sheet: check its columns, give each warehouse a DC, and add its batches."""

from dataclasses import asdict, replace

import pandas as pd
import streamlit as st

from pages.components.imports.common import finish, read_once, show_warnings
from pages.components.imports.list_columns import column_choice
from pages.components.imports.list_rows import PREVIEW_ROWS, raw_preview, show_skipped
from pages.components.text import counted, escape_markdown
from pages.components.widgets import show_faults
from solver import InputError, Scenario
from solver.files.lists.listing import Listing
from solver.files.lists.sites import ListedSite
from solver.files.lists.stock import Stock, StockColumns, guess_stock, read_stock
from solver.files.lists.stock_merge import Home, NewWarehouse, add_stock, new_warehouses
from solver.model.wording import clock, item_name, some_names

_COLUMNS = {
    "dc": ("Warehouse", "Choose a column"),
    "item": ("Item", "All is general supply"),
    "quantity": ("Quantity", "Choose a column"),
    "arrival": ("Arrival", "All is there at the start"),
}


def stock_steps(
    scenario: Scenario, listing: Listing, warnings: list[str], panel: str, key: str
) -> Scenario | None:
    """Returns the new scenario on the run in which the planner confirms."""
    st.markdown("**1. Check the columns**")
    columns = _choose_columns(listing, key)

    def read() -> tuple[Stock, dict[str, NewWarehouse]]:
        stock = read_stock(listing, columns, scenario)
        return stock, new_warehouses(scenario, listing, stock, warn=stock.warnings.append)

    try:
        inputs = key, columns, scenario.settings.start, scenario.items, repr(scenario.dcs)
        stock, new = read_once("stock", inputs, read)
    except InputError as error:
        show_faults(error, "No stock can be read with these columns")
        raw_preview(listing)
        return None
    show_warnings([*warnings, *stock.warnings])
    show_skipped(listing, stock.skipped)

    st.markdown("**2. Check the warehouses**")
    homes = _choose_homes(scenario, new, key)
    st.markdown("**3. Add the stock to the network**")
    return _confirm(scenario, stock, homes, panel, key)


def _choose_columns(listing: Listing, key: str) -> StockColumns:
    guess = read_once("stock-columns", key, lambda: guess_stock(listing))
    chosen = {}
    for box, (field, (label, empty)) in zip(st.columns(4), _COLUMNS.items(), strict=True):
        with box:
            chosen[field] = column_choice(
                label, listing, asdict(guess)[field], f"{key}-stock-{field}", empty
            )
    return replace(guess, **chosen, batch=guess.batch if chosen["arrival"] else None)


def _choose_homes(scenario: Scenario, new: dict[str, NewWarehouse], key: str) -> dict[str, Home]:
    if not new:
        st.caption("Each one is a DC of the network.")
        return {}
    # Only a warehouse that is given by its coordinates needs no second look.
    homes: dict[str, Home] = {
        n: w.sites[0] for n, w in new.items() if w.sure and not w.sites[0].town
    }
    if homes:
        st.caption(f"{counted(len(homes), 'new DC')} will be added where the sheet says.")
    asked = [name for name in new if name not in homes]
    if asked:
        st.caption(
            "These are not DCs of the network. If no choice fits, add a DC on the map first."
        )
    boxes = st.columns(3)
    for at, name in enumerate(asked):
        options: list[Home] = [*new[name].sites, *(dc.name for dc in scenario.dcs), None]
        labels = list(map(_home_label, options))
        hints = [f": is it in {site.town}?" for site in new[name].sites if not new[name].sure]
        picked = boxes[at % 3].selectbox(
            escape_markdown(name + "".join(hints[:1])),
            range(len(options)),
            0 if new[name].sure else len(options) - 1,
            labels.__getitem__,
            key=f"{key}-home-{hash((name, *labels))}",
        )
        homes[name] = options[picked]
    return homes


def _home_label(home: Home) -> str:
    if isinstance(home, ListedSite):
        return f"A new DC in {home.town} ({home.lat:.2f}, {home.lon:.2f})"
    return "Leave its stock out" if home is None else f"The DC {home}"


def _confirm(
    scenario: Scenario, stock: Stock, homes: dict[str, Home], panel: str, key: str
) -> Scenario | None:
    present = len(scenario.batches)
    label = f"The {counted(present, 'batch', 'batches')} already in the network"
    replacing = bool(present) and (
        st.radio(label, ["Keep", "Replace"], horizontal=True, key=f"{key}-batches") == "Replace"
    )
    remarks: list[str] = []
    try:
        edited = add_stock(scenario, stock, homes, replacing=replacing, warn=remarks.append)
    except InputError as error:
        show_faults(error, "Nothing can be added yet")
        return None
    old = set(map(id, scenario.batches))
    added = [batch for batch in edited.batches if id(batch) not in old]
    rows = [
        (
            batch.name,
            batch.dc,
            clock(batch.arrival, scenario.settings.start),
            item_name(item),
            units,
        )
        for batch in added[:PREVIEW_ROWS]
        for item, units in edited.holds(batch.name).items()
    ]
    st.dataframe(
        pd.DataFrame(rows, columns=["Batch", "DC", "Arrives", "Item", "Units"]),
        hide_index=True,
        height=min(250, 35 * len(rows) + 38),
        column_config={"Units": st.column_config.NumberColumn(format="localized")},
    )
    left_out = [name for name, home in homes.items() if home is None]
    show_warnings([*remarks, *[f"Left out: {some_names(left_out)}."] * bool(left_out)])
    what = counted(len(added), "batch", "batches")
    if not st.button(f"Add {what}", type="primary", key="stock-confirm"):
        return None
    finish(panel, f"Imported {what}.")
    return edited

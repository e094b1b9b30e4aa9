"""Which sites of a facility list to keep: a filter, a map and a preview."""

from collections import Counter

import pandas as pd
import streamlit as st

from pages.components.imports.area_map import area_map, chosen_area
from pages.components.imports.list_columns import column_choice
from pages.components.text import counted
from solver.files.cells import as_text
from solver.files.lists.guess import Columns
from solver.files.lists.listing import Listing
from solver.files.lists.sites import ListedSite, SiteList, Skipped

PREVIEW_ROWS = 200
PREVIEW_COLUMNS = 40
_MOST_CHOICES = 300
_SKIPPED_SHOWN = 5_000


def choose_rows(listing: Listing, found: SiteList, columns: Columns, key: str) -> list[ListedSite]:
    left, right = st.columns([6, 5])
    with left:
        kept = _filtered(listing, found.sites, key)
        if found.doubtful:
            label = f"Leave out the {counted(len(found.doubtful), 'site')} far from the rest"
            if st.checkbox(label, key=f"{key}-doubtful"):
                kept = [site for site in kept if site.row not in found.doubtful]
        # A map of its own for each way of reading the positions, so that it is fitted afresh.
        map_key = (
            f"list-area-{hash((key, len(found.sites), found.sites[0].lat, found.sites[0].lon)):x}"
        )
        if area := chosen_area(map_key):
            kept = [site for site in kept if area.holds(site.lon, site.lat)]
        _preview(listing, kept, columns, len(found.sites), height=213 if found.doubtful else 250)
    with right:
        area_map(found, kept, map_key)
    return kept


def show_skipped(listing: Listing, skipped: list[Skipped]) -> None:
    if not skipped:
        return
    with st.expander(f"{counted(len(skipped), listing.row_word)} skipped"):
        rows = [(entry.place, entry.name, entry.reason) for entry in skipped[:_SKIPPED_SHOWN]]
        st.dataframe(pd.DataFrame(rows, columns=["Where", "Name", "Why"]), hide_index=True)
        if len(skipped) > len(rows):
            st.caption(f"These are the first {len(rows):,}. `relief sites` lists them all.")


def raw_preview(listing: Listing) -> None:
    """The first rows as they stand, to choose columns by."""
    rows = [row for _, row in listing.rows[:PREVIEW_ROWS]]
    st.dataframe(pd.DataFrame(_own_columns(listing, rows)), hide_index=True, height=250)


def _filtered(listing: Listing, sites: list[ListedSite], key: str) -> list[ListedSite]:
    first, second = st.columns([2, 3])
    with first:
        column = column_choice("Keep rows by", listing, None, f"{key}-filter", "No filter")
    if column is None:
        return sites
    texts = [as_text(listing.cell(site.cells, column)) for site in sites]
    counts = Counter(texts)
    if len(counts) > min(_MOST_CHOICES, max(10, len(sites) // 2)):
        part = second.text_input("That contain", key=f"{key}-contains-{column}").strip().casefold()
        return [site for site, text in zip(sites, texts, strict=True) if part in text.casefold()]
    values = second.multiselect(
        "That have",
        [text for text, _ in counts.most_common()],
        format_func=lambda text: f"{text or '(empty)'} ({counts[text]:,})",
        placeholder="Any value",
        key=f"{key}-values-{column}",
    )
    wanted = set(values or counts)
    return [site for site, text in zip(sites, texts, strict=True) if text in wanted]


def _preview(
    listing: Listing, kept: list[ListedSite], columns: Columns, total: int, height: int
) -> None:
    shown = kept[:PREVIEW_ROWS]
    read = {
        listing.row_word.title(): [listing.locate(site.row)[1] for site in shown],
        "Name": [site.name for site in shown],
        **({"Placed at": [site.town for site in shown]} if any(s.town for s in shown) else {}),
        "Latitude": [site.lat for site in shown],
        "Longitude": [site.lon for site in shown],
    }
    own = _own_columns(listing, [site.cells for site in shown])
    # Columns that only repeat what was read come last, so that the others are in view.
    used = {columns.name, *(column for place in columns.places for column in place.columns)}
    order = sorted(own, key=lambda key: key in used)
    table = read | {f"{key} (in the file)" if key in read else key: own[key] for key in order}
    degrees = st.column_config.NumberColumn(format="%.5f")
    looks = {"Latitude": degrees, "Longitude": degrees, "Name": st.column_config.Column(width=230)}
    st.dataframe(pd.DataFrame(table), hide_index=True, height=height, column_config=looks)
    first = f" The table shows the first {len(shown)}." if len(shown) < len(kept) else ""
    st.caption(f"Keeping {len(kept):,} of {counted(total, 'site')}.{first}")


def _own_columns(listing: Listing, rows: list[list[object]]) -> dict[str, list[str]]:
    return {
        heading: [as_text(listing.cell(row, heading))[:200] for row in rows]
        for heading in listing.headings[:PREVIEW_COLUMNS]
    }

"""The guessed columns of a facility list, for the planner to correct."""

from dataclasses import replace

import streamlit as st

from solver.files.lists.guess import Columns, Place
from solver.files.lists.listing import Listing

_TWO, _ONE = "Two columns", "One column"


def column_choice(
    label: str, listing: Listing, guess: str | None, key: str, empty: str
) -> str | None:
    """A choice among the list's columns, or of none, which reads as `empty`."""
    # No heading is blank, so "" is free to stand for none.
    options = ["", *listing.headings]
    index = options.index(guess or "")
    return st.selectbox(label, options, index, lambda option: option or empty, key=key) or None


def choose_columns(listing: Listing, guess: Columns, key: str) -> Columns:
    """`key` differs for each file and sheet, so that choices start again from the guess."""
    pair, single = (
        next((place for place in guess.places if len(place.columns) == size), None)
        for size in (2, 1)
    )
    boxes = st.columns([3, 2.2, 2.6, 2.6, 1.6], vertical_alignment="bottom")
    with boxes[0]:
        name = column_choice("Name", listing, guess.name, f"{key}-name", "No names")
    starts_single = bool(guess.places) and guess.places[0] is single
    layout = boxes[1].selectbox(
        "Position in", [_TWO, _ONE], int(starts_single), key=f"{key}-layout"
    )
    guessed: tuple[str | None, ...]
    if layout == _TWO:
        labels, guessed = ["Latitude", "Longitude"], pair.columns if pair else (None, None)
    else:
        labels, guessed = ["Position"], single.columns if single else (None,)
    chosen = []
    for box, label, column in zip(boxes[2:], labels, guessed, strict=False):
        with box:
            chosen.append(
                column_choice(label, listing, column, f"{key}-{label}", "Choose a column")
            )
    swapped = boxes[4].checkbox("Swap them", key=f"{key}-swap", help="Exchange the coordinates.")

    columns = tuple(filter(None, chosen))
    if guess.places and columns == guess.places[0].columns:
        places = guess.places
    else:
        places = (Place(columns),) if len(columns) == len(labels) else ()
    known = guess.name_known or name != guess.name
    return replace(guess, name=name, name_known=known, places=places, swapped=swapped)

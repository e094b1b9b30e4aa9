"""The guessed columns of a facility list, for the planner to correct."""

from dataclasses import replace

import streamlit as st

from pages.components.text import counted, escape_markdown
from solver.files.gazetteer import countries
from solver.files.lists.guess import Columns, Place, guess_town, is_projected
from solver.files.lists.listing import Listing
from solver.files.lists.towns import Match, option_label, town_label
from solver.files.projections import known_systems

_TWO, _ONE, _TOWNS = "Two columns", "One column", "Town names"
_MOST_QUESTIONS = 60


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
    boxes = st.columns([3, 2.2, 2.6, 2.6, 1.6], vertical_alignment="bottom")
    with boxes[0]:
        name = column_choice("Name", listing, guess.name, f"{key}-name", "No names")
    guess = replace(guess, name=name, name_known=guess.name_known or name != guess.name)
    first = 2 if guess.town else int(bool(guess.places) and len(guess.places[0].columns) == 1)
    layout = boxes[1].selectbox("Position in", [_TWO, _ONE, _TOWNS], first, key=f"{key}-layout")
    if layout == _TOWNS:
        with boxes[2]:
            town = column_choice(
                "Town", listing, guess_town(listing) or name, f"{key}-town", "Choose a column"
            )
        country = boxes[3].selectbox(
            "Country", countries(), None, placeholder="Any", key=f"{key}-country"
        )
        return replace(guess, places=(), town=town, town_known=True, country=country)

    labels = ["Latitude", "Longitude"] if layout == _TWO else ["Position"]
    guessed = next((p.columns for p in guess.places if len(p.columns) == len(labels)), (None, None))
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
    system = _choose_system(key) if places and is_projected(listing, places[0]) else None
    gaps = guess_town(listing) if st.session_state.get(f"{key}-gaps") and places else None
    return replace(guess, places=places, swapped=swapped, system=system, town=gaps, town_known=True)


def offer_towns(listing: Listing, columns: Columns, skipped: int, key: str) -> None:
    """Rows with no coordinates can stand at their towns. `choose_columns` reads the answer."""
    if columns.places and (skipped or columns.town) and (town := guess_town(listing)):
        label = f'Place rows with no position at the centre of their town, from "{town}"'
        st.checkbox(escape_markdown(label), key=f"{key}-gaps")


def choose_towns(questions: list[Match], key: str) -> tuple[tuple[str, int], ...]:
    """The choices that differ from what was taken."""
    choices = []
    with st.expander(f"{counted(len(questions), 'town name')} to check", expanded=True):
        boxes = st.columns(2)
        for at, match in enumerate(questions[:_MOST_QUESTIONS]):
            labels = ["Leave it out", *map(option_label, match.options)]
            taken = match.options.index(match.chosen) + 1 if match.chosen else 0
            hint = "" if taken else f" Is it {town_label(match.options[0])}?"
            option = boxes[at % 2].selectbox(
                f"**{escape_markdown(match.text)}**: {escape_markdown(f'{match.doubt}.{hint}')}",
                [*range(1, len(labels)), 0],
                (taken - 1) % len(labels),
                labels.__getitem__,
                key=f"{key}-town-{hash(match)}",
            )
            choices += [(match.text, option)] * (option != taken)
        if len(questions) > _MOST_QUESTIONS:
            st.caption(f"These are the first {_MOST_QUESTIONS}. Choosing the country settles many.")
    return tuple(choices)


def _choose_system(key: str) -> str | None:
    names = {"EPSG:4326": "WGS 84 in degrees"} | known_systems()
    return st.selectbox(
        "Coordinate system",
        sorted(names, key=lambda code: not names[code].startswith("WGS 84")),
        None,
        lambda code: f"{names[code]} ({code})" if code in names else code,
        placeholder="As the file says, or type a name, a code, or a zone such as UTM zone 45N",
        accept_new_options=True,
        filter_mode="contains",
        key=f"{key}-system",
        width=620,
    )

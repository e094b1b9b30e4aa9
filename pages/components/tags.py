"""HTML for `st.html` and the report, where Streamlit's own elements are too plain."""

from collections.abc import Iterable, Sequence

from pages.components.text import escape_html


def tag(element: str, inner: str, classes: str = "", style: str = "", title: str = "") -> str:
    """`inner` is HTML. The attributes are plain text."""
    attributes = {"class": classes.strip(), "style": style, "title": title}
    given = "".join(f' {key}="{escape_html(value)}"' for key, value in attributes.items() if value)
    return f"<{element}{given}>{inner}</{element}>"


def table(heads: Sequence[str], rows: Iterable[str], classes: str = "") -> str:
    """The headings and the rows are HTML."""
    head = "".join(f'<th scope="col">{text}</th>' for text in heads)
    inner = f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody>"
    return tag("div", tag("table", inner, f"scoreboard {classes}"), "scrolls")


def text_row(cells: Sequence[str], classes: str = "") -> str:
    """From plain text. The first cell is the row's heading."""
    first, *others = map(escape_html, cells)
    values = "".join(tag("td", cell) for cell in others)
    return tag("tr", f'<th scope="row">{first}</th>{values}', classes)


def text_table(heads: Sequence[str], rows: Iterable[Sequence[str]], classes: str = "") -> str:
    return table([escape_html(text) for text in heads], map(text_row, rows), classes)

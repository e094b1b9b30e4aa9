"""What a study found: the answer, then the charts, the tables and how to read them."""

import streamlit as st

from pages.components.charts.base import show_chart
from pages.components.colours import current_theme
from pages.components.studies.chart import study_chart
from pages.components.tags import text_table
from pages.components.text import bullets, escape_html, escape_markdown
from solver.studies.record import csv_bytes
from solver.studies.study import Study
from solver.studies.summary import Row, Summary


def show_findings(study: Study, rows: list[Row], command: str) -> None:
    summary = study.summarise(rows)
    so_far = "So far: " if len(rows) < study.size else ""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.html(
            f'<section class="headline"><div><h2>{so_far}{escape_html(summary.headline)}</h2>'
            f"<p>{escape_html(summary.story)}</p></div></section>"
        )
        st.download_button(
            "Download CSV",
            lambda: csv_bytes(study, rows),
            f"{study.name}.csv",
            "text/csv",
            icon=":material/download:",
            on_click="ignore",
        )
    if summary.caveats:
        st.warning(escape_markdown(" ".join(summary.caveats)), icon=":material/info:")
    _charts(summary, study.name)
    points = (p for chart in summary.charts for s in chart.series.values() for p in s.values())
    intervals = any(point and point.margin for point in points)
    key = " Whiskers and ± are 95 % confidence intervals." if intervals else ""
    st.caption(escape_markdown(study.extent(rows) + key))
    for table in summary.tables:
        st.markdown(f"**{escape_markdown(table.title)}**")
        st.html(text_table(table.header, table.rows))
    st.markdown(f"**How to read this**\n\n{bullets(summary.notes)}")
    st.caption("The same study from a terminal, on all cores:")
    st.code(command, language=None, wrap_lines=True)


def _charts(summary: Summary, name: str) -> None:
    views = list(dict.fromkeys(chart.view for chart in summary.charts))
    # Tabs that rerun keep their place while results come in, and draw only what is in view.
    tabs = st.tabs(views, key=f"view-{name}", on_change="rerun") if len(views) > 1 else []
    view, area = next(((v, t) for v, t in zip(views, tabs, strict=False) if t.open), (views[0], st))
    charts = [chart for chart in summary.charts if chart.view == view]
    for place, (chart, column) in enumerate(zip(charts, area.columns(len(charts)), strict=True)):
        with column:
            st.markdown(f"**{chart.title}**")
            if any(any(points.values()) for points in chart.series.values()):
                show_chart(study_chart(chart, current_theme()), f"study-{place}", chart.title)
            else:
                st.caption("There is no lateness yet to take a share of.")

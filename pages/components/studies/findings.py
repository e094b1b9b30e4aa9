"""What a study found: the finding and one chart, with all else folded away."""

import streamlit as st

from pages.components.charts.base import show_chart
from pages.components.colours import current_theme
from pages.components.studies.chart import study_chart
from pages.components.tags import text_table
from pages.components.text import bullets, escape_html, escape_markdown
from solver.studies.record import csv_bytes
from solver.studies.study import Study
from solver.studies.summary import Chart, Row


def show_findings(study: Study, rows: list[Row], command: str) -> None:
    summary = study.summarise(rows)
    so_far = "So far: " if len(rows) < study.size else ""
    st.html(
        f'<section class="headline"><div><h2>{so_far}{escape_html(summary.headline)}</h2>'
        f"<p>{escape_html(summary.story)}</p></div></section>"
    )
    if summary.caveats:
        st.warning(escape_markdown(" ".join(summary.caveats)), icon=":material/info:")
    first, *others = summary.charts
    _chart(first, "study-0")
    intervals = any(e and e.margin for points in first.series.values() for e in points.values())
    key = " Whiskers and ± are 95 % confidence intervals." if intervals else ""
    st.caption(escape_markdown(f"{study.scope} {study.extent(rows)}{key}"))
    with st.expander("Tables", key=f"tables-{study.name}", on_change="rerun"):
        for table in summary.tables:
            st.markdown(f"**{escape_markdown(table.title)}**")
            st.html(text_table(table.header, table.rows))
        st.download_button(
            "Download CSV",
            lambda: csv_bytes(study, rows),
            f"{study.name}.csv",
            "text/csv",
            icon=":material/download:",
            on_click="ignore",
        )
    if others := [chart for chart in others if _has_points(chart)]:
        # Folds and tabs that rerun keep their place while results come in.
        fold = st.expander("More charts", key=f"charts-{study.name}", on_change="rerun")
        if fold.open:
            with fold:
                _more_charts(others, study.name)
    with st.expander("Method and limits", key=f"notes-{study.name}", on_change="rerun"):
        st.markdown(bullets(summary.notes))
        st.caption("The same study from a terminal, on all cores:")
        st.code(command, language=None, wrap_lines=True)


def _more_charts(charts: list[Chart], name: str) -> None:
    views = list(dict.fromkeys(chart.view for chart in charts))
    tabs = st.tabs(views, key=f"view-{name}", on_change="rerun")
    view, tab = next(((v, t) for v, t in zip(views, tabs, strict=True) if t.open), (views[0], st))
    shown = [chart for chart in charts if chart.view == view]
    for place, (chart, column) in enumerate(zip(shown, tab.columns(len(shown)), strict=True), 1):
        with column:
            _chart(chart, f"study-{place}")


def _chart(chart: Chart, key: str) -> None:
    if _has_points(chart):
        st.markdown(f"**{chart.title}**")
        show_chart(study_chart(chart, current_theme()), key, chart.title)


def _has_points(chart: Chart) -> bool:
    return any(any(points.values()) for points in chart.series.values())

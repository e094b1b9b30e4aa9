"""The model of chapter 3 in formulas and in words, and as an LP file."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.learn.choice import FOUR, choose, routed, small
from pages.components.text import file_name
from solver.methods.model import MAX_PAIRS
from solver.teaching.lp_file import lp_file

# The dissertation's number, the rows' name in the LP file, the formula and its reading.
RULES = (
    (
        "3.1",
        "OBJ",
        r"\min \sum_h w_h\,T_h",
        "**Make lateness least.** An hour late counts as often as the hospital's priority.",
    ),
    (
        "3.2",
        "demand",
        r"\sum_b q_{bh} = D_h",
        "**Every order is filled,** from one batch or from several.",
    ),
    ("3.3", "stock", r"\sum_h q_{bh} \le Q_b", "**No batch ships more than it holds.**"),
    (
        "3.4",
        "link",
        r"q_{bh} \le \min(Q_b, D_h)\,z_{bh}",
        "**One unit is enough** to make a hospital depend on a batch.",
    ),
    (
        "3.5",
        "wait",
        r"S_h \ge (A_b + \bar\tau_{bh})\,z_{bh}",
        "**Work waits for its supplies:** every batch used must arrive, and then be driven over.",
    ),
    (
        "3.6",
        "route",
        r"S_h \ge S_g + p_g + \tau_{gh}",
        "**Work waits for its team,** which must finish the stop before, $g$, and travel. "
        "For a first stop, the team's release time stands for $S_g + p_g$.",
    ),
    (
        "3.7",
        "due",
        r"T_h \ge S_h + p_h - d_h",
        "**Lateness runs from the due time to the finish.**",
    ),
    (
        "3.8",
        "Bounds",
        r"z_{bh} \in \{0, 1\},\quad q_{bh}, S_h, T_h \ge 0",
        "**A batch is used or not,** and finishing early earns nothing.",
    ),
    (
        "added",
        "whole`, `single",
        r"\sum_{b \text{ at } k} q_{bh} = D_h\,y_{kh},\quad \sum_k y_{kh} = 1",
        "**Under single sourcing only,** one DC sends the whole order.",
    ),
)
SYMBOLS = r"""
**For** hospital $h$, batch $b$ and DC $k$

**To decide**
- $q_{bh}$ units shipped
- $z_{bh}$ 1 if any are shipped
- $y_{kh}$ 1 if this DC is the source
- $S_h$ start of work
- $T_h$ hours late

**Given**
- $D_h$ demand, $\;w_h$ priority
- $p_h$ service time, $\;d_h$ due time
- $Q_b$ quantity, $\;A_b$ arrival at its DC
- $\bar\tau_{bh}$ hours from that DC
- $\tau_{gh}$ the team's hours from $g$

A hospital with a fixed DC has $q$ and $z$ for that DC's batches only.
"""


def show(bar: DeltaGenerator) -> None:
    scenario = routed(choose(bar, "model", FOUR))
    if len(scenario.hospitals) * len(scenario.batches) > MAX_PAIRS:
        scenario = small(scenario)
    bar.download_button(
        "LP file",
        lambda: lp_file(scenario),
        file_name(scenario.name, ".lp"),
        "text/plain",
        key="download-lp",
        help="This case's model, for HiGHS or any other MIP solver.",
        icon=":material/download:",
        type="primary",
        on_click="ignore",
    )
    rules, symbols = st.columns([3.3, 1], gap="medium")
    rows = (
        rf"| $\displaystyle {formula}$ | {reading} | {number} `{rows}` |"
        for number, rows, formula, reading in RULES
    )
    head = "| Formula | In plain words | Number, and LP name |\n|---|---|---|\n"
    rules.container(key="formulas").markdown(head + "\n".join(rows))
    symbols.container(border=True).markdown(SYMBOLS)

from datetime import datetime

import pytest

from pages.components import text

START = datetime(2026, 3, 11, 15)


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (text.number(1234.56), "1,234.6"),
        (text.number(100.0), "100"),
        (text.number(100.0, 0), "100"),
        (text.number(0.004), "0.004"),
        (text.number(-1e-12), "0"),
        (text.units(1), "1 unit"),
        (text.units(0.25), "0.25 units"),
        (text.hours(0), "0 h"),
        (text.hours(0.5), "30 min"),
        (text.hours(0.999), "1 h"),
        (text.hours(0.001), "0.06 min"),
        (text.seconds(0.001), "under 0.01 s"),
        (text.clock(4.5, None), "hour 4.5"),
        (text.clock(9.4999, START), "Thu 12 Mar 00:30"),
        (text.clock(1e6, datetime(9999, 1, 1)), "hour 1,000,000"),
        (text.file_name('../a:b "c"', ".json"), "a-b-c.json"),
        (text.file_name("???", ".json"), "scenario.json"),
        (text.shorten("Regional Medical Centre North", 15), "Regional…North"),
    ],
)
def test_wording(shown, expected):
    assert shown == expected


def test_escapes():
    assert text.escape_markdown("![x](y)\n# *a*") == r"\!\[x\]\(y\) \# \*a\*"
    assert text.escape_plotly("<b>%{y}$") == "&lt;b&gt;&#37;{y}&#36;"
    assert text.escape_html('<i a="b">') == "&lt;i a=&quot;b&quot;&gt;"

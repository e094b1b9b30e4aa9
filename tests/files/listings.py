"""Read lists as the page and the command do."""

import csv
import io
from dataclasses import replace

import pytest

from solver.cli import main
from solver.files.lists.combine import best_listing
from solver.files.lists.guess import guess_columns
from solver.files.lists.reading import open_list
from solver.files.lists.sites import read_sites
from solver.model.errors import ignore
from tests.shared import ROOT

FIELD = ROOT / "tests" / "fixtures" / "field-lists"


def listed(data, name="list", warn=ignore):
    data = data.encode() if isinstance(data, str) else data
    return best_listing(open_list(data, name, warn=warn), warn)


def read(data, name="list", warn=ignore, **choices):
    listing = listed(data, name, warn)
    return read_sites(listing, replace(guess_columns(listing), **choices))


def plain(found, digits=6):
    return [(site.name, round(site.lat, digits), round(site.lon, digits)) for site in found.sites]


def command(capsys, *arguments):
    """The exit status, the rows that were printed, and the remarks."""
    with pytest.raises(SystemExit) as ended:
        main(list(map(str, arguments)))
    out, err = capsys.readouterr()
    return ended.value.code or 0, list(csv.reader(io.StringIO(out))), err

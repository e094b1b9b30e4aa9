"""Small inputs that the tests of files share."""

import io
import zipfile

import openpyxl
import pytest

from solver import InputError, Scenario


def coast(**changes):
    site = {"demand": 60, "service_time": 3, "due": 12}
    data = {
        "name": "Coast",
        "settings": {"speed": 40, "detour": 1.3, "start": "2026-03-11T15:00"},
        "hospitals": [
            {"name": "Harbour Clinic", "lat": 38.43, "lon": 141.3, **site},
            {"name": "Hôpital Nord", "lat": 38.6, "lon": 141.0, **site, "due": 4, "weight": 2},
        ],
        "dcs": [{"name": "Airport", "lat": 38.14, "lon": 140.92}],
        "batches": [{"name": "Flight 1", "dc": "Airport", "arrival": 2, "quantity": 120}],
        "teams": [
            {
                "name": "Team A",
                "lat": 38.26,
                "lon": 140.87,
                "route": ["Hôpital Nord", "Harbour Clinic"],
            }
        ],
    }
    return Scenario.from_dict(data | changes)


def zipped(files):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return output.getvalue()


def workbook(**sheets):
    """Made by another library than the one that the product writes with."""
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(output)
    return output.getvalue()


def faults_of(function, *arguments, **options):
    with pytest.raises(InputError) as caught:
        function(*arguments, **options)
    return caught.value.faults


def refusal_of(function, *arguments, **options):
    return "\n".join(map(str, faults_of(function, *arguments, **options)))

"""The wheel, away from the checkout."""

import os
import subprocess
import sys
import zipfile

import pytest
from playwright.sync_api import expect

from tests.browser.harness import button, go_to, open_sample, schedule
from tests.shared import ROOT


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


def test_it_installs_one_package_that_solves_its_own_sample(installed, tmp_path):
    assert {path.name for path in installed.iterdir() if path.suffix != ".dist-info"} == {"solver"}
    sample = installed / "solver/dashboard/data/example-greedy.json"
    command = [sys.executable, "-m", "solver", "solve", sample, "--method", "greedy"]
    environment = os.environ | {"PYTHONPATH": str(installed)}
    assert b"712.7" in subprocess.check_output(command, cwd=tmp_path, env=environment)


def test_its_dashboard_solves_and_draws(installed, start_server, page):
    page.goto(start_server(as_command=True, PYTHONPATH=str(installed)).url)
    open_sample(page, "example-greedy")
    button(page, "Solve").click()
    expect(schedule(page)).to_be_visible()
    go_to(page, "Network")
    expect(page.locator(".leaflet-container")).to_be_visible()

"""Homework as files: a folder to hand out, and beside it the lecturer's key."""

import csv
import io
import os
import zipfile
from collections.abc import Sequence
from pathlib import Path

from solver.files.handouts import TEMPLATES
from solver.files.scenarios import scenario_bytes
from solver.files.storage import check_writable, explained, write_files
from solver.model.errors import refusal
from solver.teaching.homework import Problem
from solver.teaching.steps import figure

STUDENTS = "students"
KEY_TABLE, KEY_PAGE, ALL_SHEETS = "key.csv", "key.html", f"{STUDENTS}/all-sheets.html"


def sheets_page(problems: Sequence[Problem]) -> str:
    """A page for each problem, with room for the working and no answer."""
    networks = [problem.greedy.network for problem in problems]
    title = networks[0].scenario.name if len(networks) == 1 else "all problems"
    return TEMPLATES.get_template("homework.html").render(
        title=title, networks=networks, figure=figure
    )


def key_page(problems: Sequence[Problem], seed: int) -> str:
    """The answers, and then a page of worked steps for each problem."""
    return TEMPLATES.get_template("homework_key.html").render(
        title=f"seed {seed}", seed=seed, problems=problems, figure=figure
    )


def homework_files(problems: Sequence[Problem], seed: int) -> dict[str, bytes]:
    """By path within the folder or the zip."""
    files, table = {}, io.StringIO()
    key = csv.writer(table)
    key.writerow(("file", "greedy", "optimum", "sheet", "greedy_order", "best_order"))
    for number, problem in enumerate(problems, 1):
        scenario, sheet = (f"{STUDENTS}/problem-{number:03}.{end}" for end in ("json", "html"))
        files[scenario] = scenario_bytes(problem.scenario, "json")
        files[sheet] = sheets_page([problem]).encode()
        totals = (f"{trace.plan.objective:g}" for trace in (problem.greedy, problem.exact))
        orders = map(" ".join, (problem.greedy_order, problem.best_order))
        key.writerow((scenario, *totals, sheet, *orders))
    files[ALL_SHEETS] = sheets_page(problems).encode()
    files[KEY_PAGE] = key_page(problems, seed).encode()
    return files | {KEY_TABLE: table.getvalue().encode()}


def homework_zip(problems: Sequence[Problem], seed: int) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in homework_files(problems, seed).items():
            archive.writestr(name, data)
    return output.getvalue()


def check_folder(folder: Path) -> None:
    """Refuse a folder in which anything would be replaced, or two sets would be mixed."""
    students = folder / STUDENTS
    with explained("write", folder):
        for path in (students, *students.parents):
            if os.path.lexists(path) and not path.is_dir():
                raise refusal(f'"{path}" is a file, not a folder.', "Choose another folder.")
        named = (folder / name for name in (KEY_TABLE, KEY_PAGE, ALL_SHEETS))
        held = [*filter(os.path.lexists, named), *sorted(students.glob("problem-*"))]
    if held:
        problem = f'"{folder}" already holds homework, such as "{held[0].name}".'
        raise refusal(problem, "Choose another folder, or move that homework away.")
    check_writable(folder / KEY_TABLE)


def write_homework(problems: Sequence[Problem], seed: int, folder: Path) -> None:
    files = homework_files(problems, seed)
    check_folder(folder)
    write_files({folder / name: data for name, data in files.items()})

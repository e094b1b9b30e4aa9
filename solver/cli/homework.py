from pathlib import Path
from typing import Annotated

import typer

from solver.cli.console import say
from solver.model.wording import counted


def homework(
    students: Annotated[int, typer.Option(metavar="N", help="Number of students.")],
    out: Annotated[str, typer.Option(metavar="FOLDER", help="A folder with no homework in it.")],
    seed: Annotated[
        int | None,
        typer.Option(
            metavar="S", help="The same seed gives the same problems. Default: a new one."
        ),
    ] = None,
) -> None:
    """Write a problem for each student, and a key."""
    from solver.files.handouts.homework import STUDENTS, check_folder, write_homework
    from solver.teaching.homework import check_options, new_seed, problems

    seed, folder = new_seed() if seed is None else seed, Path(out)
    check_options(students, seed)
    check_folder(folder)
    write_homework(list(problems(students, seed)), seed, folder)
    say(
        f"Wrote {counted(students, 'problem')} with seed {seed}.",
        f"Hand out: {folder / STUDENTS}",
        f"Keep: {folder / 'key.html'} and {folder / 'key.csv'}",
    )

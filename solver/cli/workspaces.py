import sys
import time
from typing import Annotated

import typer

from solver.cli.console import say
from solver.model.errors import refusal
from solver.model.wording import counted, some_names


def workspaces(
    idle: Annotated[
        int | None,
        typer.Option(metavar="DAYS", min=1, max=36_500, help="Only those unused for this long."),
    ] = None,
    remove: Annotated[
        bool, typer.Option("--remove", help="List the idle ones, ask, and then delete them.")
    ] = False,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask.")] = False,
) -> None:
    """List the dashboard's workspaces, and remove idle ones."""
    from solver.workspace import idle as unused
    from solver.workspace.contents import megabytes
    from solver.workspace.database import FILE_NAME, Database, data_folder

    if remove and not idle:
        raise refusal("--remove needs to know which workspaces.", "Add --idle DAYS.")
    if not (data_folder() / FILE_NAME).exists():
        raise refusal(f"No work is saved in {data_folder()}.", "Check RELIEF_DATA_DIR.")
    db = Database(data_folder())
    listed = unused.unused_since(db, time.time() - idle * 86_400 if idle else float("inf"))
    if listed:
        say(f"{'Key':32}  {'Last used':10}  {'Size':>10}  Holds")
    for each in listed:
        day = time.strftime("%Y-%m-%d", time.localtime(each.last_use))
        holds = some_names(each.names) if each.names else "nothing"
        say(f"{each.token}  {day}  {megabytes(each.size):>10}  {holds}")
    scope = f" idle for {counted(idle, 'day')}" if idle else ""
    size = megabytes(sum(each.size for each in listed))
    say(f"{counted(len(listed), 'workspace')}{scope} in {db.folder}, with {size}.")
    if not (listed and idle):
        return
    if not remove:
        say("Nothing was removed. To remove them, add --remove.")
    elif not (yes or sys.stdin.isatty()):
        raise refusal("Nothing was removed, as there is no terminal to ask on.", "Add --yes.")
    elif yes or input("Delete them for good? Type yes: ").strip().lower() == "yes":
        say(f"Removed {counted(unused.remove(db, listed), 'workspace')}.")
    else:
        say("Nothing was removed.")

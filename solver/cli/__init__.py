"""The `relief` command. Each subcommand has a file, and imports heavy libraries when it runs."""

import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import typer

from solver.cli import app, convert, generate, injects, replan, sites, solve, stock, study, travel
from solver.cli.console import tell, use_utf8
from solver.cli.homework import homework
from solver.cli.workspaces import workspaces
from solver.model.errors import InputError, InvalidPlanError, NoPlanError, ReliefError

BAD_INPUT, NO_PLAN, INTERNAL, INTERRUPTED = 2, 3, 1, 130
FAULTS_SHOWN = 200

relief = typer.Typer(
    help="Plan medical teams and relief supplies for the least weighted lateness.",
    epilog="Exit status: 0 done, 2 bad input or usage, 3 no plan.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (app.app, solve.solve, convert.convert, generate.generate, sites.sites):
    relief.command()(command)
relief.command()(stock.stock)
relief.command()(travel.travel)
relief.command()(replan.replan)
relief.command()(injects.injects)
relief.command()(study.study)
relief.command()(homework)
relief.command()(workspaces)


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    use_utf8()
    try:
        relief(arguments, prog_name="relief")
    except InputError as error:
        count = len(error.faults)
        lines = [str(fault) for fault in error.faults[:FAULTS_SHOWN]]
        if count > 1:
            lines = [f"{count:,} problems to mend:", *(f"  {line}" for line in lines)]
        if count > FAULTS_SHOWN:
            lines.append(f"  and {count - FAULTS_SHOWN:,} more.")
        _fail(BAD_INPUT, *lines)
    except NoPlanError as error:
        _fail(NO_PLAN, *str(error).splitlines())
    except InvalidPlanError as error:
        _fail(INTERNAL, *str(error).splitlines())
    except ReliefError as error:
        _fail(BAD_INPUT, *str(error).splitlines())
    except KeyboardInterrupt:
        _fail(INTERRUPTED, "Interrupted.")
    except Exception as error:
        if os.environ.get("RELIEF_DEBUG"):
            raise
        cause = f"Relief Planner failed: {type(error).__name__}: {error}"
        _fail(INTERNAL, cause, "Set RELIEF_DEBUG=1 to see where.")
    sys.exit(0)


def _fail(status: int, *lines: str) -> NoReturn:
    tell(*lines)
    sys.exit(status)

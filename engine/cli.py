"""The `engine` command: its subcommands, and the exit status of each way to end."""

import io
import logging
import os
import sys
import traceback
from typing import Annotated, NoReturn

import typer

from engine.commands import bid, check, fit, forecast, importing, init, report, run, study, validate
from engine.commands.output import Warnings, say, show
from engine.errors import OUR_FAULT, EngineError, InputError
from forecasting.errors import DataError

INTERRUPTED = 130

app = typer.Typer(
    rich_markup_mode=None,
    add_completion=False,
    pretty_exceptions_enable=False,
    no_args_is_help=True,
)
for command in (
    run.run,
    check.check,
    validate.validate,
    report.report,
    forecast.forecast,
    bid.bid,
    fit.fit,
    study.study,
    init.init,
    importing.import_,
):
    app.command(command.__name__.rstrip("_"))(command)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        show(f"v2g-engine {version('v2g-engine')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Schedule generation, storage and V2G fleets at least cost, keeping frequency safe."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # names in any script, on any terminal
    logging.getLogger("engine").addHandler(Warnings())
    # Plans are too small for threaded linear algebra to pay, and studies fill the cores anyway.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    # Arrow's own allocator holds on to what pandas frees, some 20 MB over a year's tables.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    try:
        app(prog_name="engine")
    except SystemExit as end:
        if end.code == INTERRUPTED:
            _leave_at_once()
        raise
    except KeyboardInterrupt:
        _leave_at_once()
    except (EngineError, DataError) as error:
        say(error)
        sys.exit(getattr(error, "exit_status", InputError.exit_status))
    except Exception:
        say(traceback.format_exc() + OUR_FAULT)
        sys.exit(EngineError.exit_status)


def _leave_at_once() -> NoReturn:
    """A solver may still be busy in its thread, and must not be torn down under it."""
    say("Interrupted.")
    sys.stdout.flush()
    os._exit(INTERRUPTED)

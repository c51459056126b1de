"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

SpecPath = Annotated[Path, typer.Argument(metavar="SPEC", help="The spec, a YAML file.")]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Run on a Dask cluster, such as tcp://host:8786."),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Override a key of the spec, such as ambiguity.risk=0.05. The value is YAML.",
    ),
]


def option(text: str, metavar: str = "NAME") -> Any:
    return typer.Option(help=text, metavar=metavar)


def date_option(text: str, *names: str) -> Any:
    return typer.Option(*names, help=text, metavar="DATE", formats=["%Y-%m-%d"])

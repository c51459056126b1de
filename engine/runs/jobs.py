"""Work that can be sent to another process or machine: a whole run, or one period of a run."""

import traceback
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from engine.errors import OUR_FAULT, EngineError, InputError

Tell = Callable[[Any], None]
Copies = Mapping[str, Path]
"""Where each input file lies on a machine other than the user's."""
Hear = Callable[[str, Any], None]
"""Given a job's key and each thing that the job tells, in order."""


@dataclass(frozen=True)
class Failure:
    """Why a job was not finished, and the exit status that `engine run` would have given."""

    exit_status: int
    message: str


Outcome = tuple[str, Failure | None]
"""A job's key, and its failure if it had one."""


@dataclass(frozen=True)
class Job:
    """`work` must be fit to pickle, and `files` are the inputs that it reads."""

    key: str
    work: Callable[[Tell, Copies], None]
    files: Collection[str]

    def attempt(self, tell: Tell, copies: Copies) -> Failure | None:
        """Only an interruption is raised, so that one job cannot stop the others."""
        try:
            self.work(tell, copies)
        except EngineError as error:
            return Failure(error.exit_status, str(error))
        except Exception:
            return Failure(EngineError.exit_status, traceback.format_exc() + OUR_FAULT)
        return None


def check_spread(jobs: int | None, scheduler: str | None) -> None:
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise InputError(f"jobs is {jobs!r}; give a whole number, 1 or more")
    if jobs and scheduler:
        raise InputError("--jobs is for this machine and --scheduler for a cluster; give only one")

import itertools
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import engine

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_is_heeded():
    """A process started in the background ignores it, and so would the commands that it runs."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(scope="session")
def real_data():
    """Gives the path of a real file in data/, which is not part of the project."""

    def real_data(name):
        if not (ROOT / "data" / name).is_file():
            pytest.skip(f"data/{name} is not there; see docs/data.md")
        return ROOT / "data" / name

    return real_data


@pytest.fixture
def write(tmp_path):
    """Saves text as a file and gives its path. A spec's `version` line is added for you."""

    def write(text, name="spec.yaml"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        version = "version: 1\n" if name.endswith(".yaml") else ""
        path.write_text(version + textwrap.dedent(text).strip() + "\n", encoding="utf-8")
        return path

    return write


@pytest.fixture
def solve(write, tmp_path):
    """Runs a spec, given as text or as the name of a case, to a gap of 0; and insists on a pass."""
    runs = itertools.count()

    def solve(spec, *settings):
        path = ROOT / "tests" / "cases" / spec if spec.endswith(".yaml") else write(spec)
        loaded = engine.load(path, ["solver.gap=0", *settings])
        results = engine.run(loaded, tmp_path / f"run-{next(runs)}", report=False)
        assert [check for check in results.validation["checks"] if check["status"] == "fail"] == []
        return results

    return solve


@pytest.fixture
def command(tmp_path):
    """Runs the real `engine` command in another process."""

    def command(*arguments, **options):
        line = [sys.executable, "-m", "engine", *map(str, arguments)]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, encoding="utf-8", **options)

    return command

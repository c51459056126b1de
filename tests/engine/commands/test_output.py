"""Users' text stays text in the terminal, in pages and in tables."""

import ast
import csv
import json
import unicodedata
from html.parser import HTMLParser
from pathlib import Path

import pytest

import engine
from engine.commands.output import printable
from tests.engine.study_tools import studied, wind, write_study

ROOT = Path(__file__).parents[3]
NAMES = ROOT / "tests" / "cases" / "names.yaml"
TRICK = "\x1b]0;title\a\x9b31m\r"


def controls(done):
    text = done.stdout + done.stderr
    return {c for c in text if unicodedata.category(c) in ("Cc", "Zl", "Zp")} - {"\n"}


def tags(page):
    found = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes).get("id")))
    parser.feed(page.read_text(encoding="utf-8"))
    return found


def formulas(folder):
    for path in folder.glob("*.csv"):
        with path.open(encoding="utf-8-sig", newline="") as file:
            yield from (cell for row in csv.reader(file) for cell in row if cell.startswith("="))


@pytest.mark.parametrize(
    ("text", "shown"),
    [("a\x1b[31m\n", r"a\x1b[31m\n"), ("\x85\u202e", r"\x85\u202e"), ("風 🚗 می\u200cشود",) * 2],
)
def test_controls_are_spelt_out_and_any_script_is_kept(text, shown):
    assert printable(text) == shown


def test_the_names_in_a_run_stay_text(command, tmp_path):
    done = command("run", NAMES, "--out", "out")
    assert (done.returncode, controls(done)) == (0, set())
    assert r"\x1b[31mRED" in done.stdout
    results = engine.open_results(tmp_path / "out")
    assert list(results.settlement["component"]) == [f"units.{n}" for n in results.spec["units"]]
    assert list(formulas(results.folder)) == []
    assert not {("i", "z"), ("i", "y"), ("u", None)} & set(tags(results.folder / "report.html"))


def test_an_error_that_quotes_the_spec_stays_text(command, write):
    done = command("check", write(f"{json.dumps(TRICK)}: 1"))
    assert (done.returncode, controls(done)) == (2, set())
    assert r"\x1b]0;title" in done.stderr


def test_the_names_in_a_study_stay_text(command, tmp_path):
    path = write_study(tmp_path, {"=1+1": {}, "<i id=z>\x9b": wind(20)}, name=TRICK)
    studied(path, [f"currency={json.dumps('=' + TRICK)}"])
    assert list(formulas(tmp_path / "out")) == []
    assert ("i", "z") not in tags(tmp_path / "out" / "study.html")
    done = command("study", path, "--out", "out", "--set", f"currency={json.dumps('=' + TRICK)}")
    assert (done.returncode, controls(done)) == (0, set())


def test_nothing_else_prints():
    printers = {"print", "typer.echo", "typer.secho", "Console", "traceback.print_exc"}
    assert [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for path in (ROOT / "engine").rglob("*.py")
        if path.name != "output.py"
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and ast.unparse(node.func) in printers
    ] == []


@pytest.mark.parametrize("name", ["=1+1", "-x", " @x", "'=1", "'plain"])
def test_a_loss_with_any_name_is_saved_as_text_and_read_back_as_it_was(solve, name):
    results = solve(f"""
        time: {{start: 2030-01-07, duration_h: 1}}
        demand: {{mw: 10}}
        units: {{gas: {{rated_mw: 100, inertia_s: 9, response_mw: {{fast: 9}}}}}}
        frequency:
          nominal_hz: 50
          max_deviation_hz: 0.8
          max_rocof_hz_per_s: 1
          services: {{fast: {{ramp_s: 1}}}}
          losses: {{"{name}": {{mw: 2}}}}
    """)
    assert [*results.losses["loss"], *results.schedule["frequency.worst_loss"]] == [name, name]
    with (results.folder / "losses.csv").open(encoding="utf-8", newline="") as file:
        assert next(csv.DictReader(file))["loss"] == "'" * (name != "'plain") + name

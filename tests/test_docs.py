"""The specs, commands and code that the docs show are run as they are written."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import engine
from engine.commands.init import init
from engine.spec.loading import read_spec
from engine.spec.schema import load_schema
from engine.spec.yaml_reader import read_yaml

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
FIGURE = re.compile(r"\d[\d,]*(?:\.\d+)?")
WITH_OWN_FILES = ("island", "tables", "pglib")  # followed below, and in tests/engine/importing
FRAGMENTS = [
    pytest.param(text, id=f"{page.stem}-{number}")
    for page in [ROOT / "README.md", *sorted((DOCS / "how-to").glob("*.md"))]
    for number, (language, _, text) in enumerate(BLOCK.findall(page.read_text(encoding="utf-8")))
    if language == "yaml" and not text.startswith("# examples/") and page.stem not in WITH_OWN_FILES
]


def words_and_figures(line):
    figures = [float(each.replace(",", "")) for each in FIGURE.findall(line)]
    return FIGURE.sub("#", line).split(), figures


def follow(page, folder, shows_output=False):
    """Save each titled block, and run each `$` line and each Python block.

    With `shows_output`, each line of a text block must be one that the last command printed.
    """
    printed = []

    def run(*line):
        env = os.environ | {"COLUMNS": "80", "PYTHONUTF8": "1"}
        done = subprocess.run(
            [sys.executable, *line], cwd=folder, env=env, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stderr
        printed[:] = map(words_and_figures, done.stdout.splitlines())

    for language, title, text in BLOCK.findall((DOCS / page).read_text(encoding="utf-8")):
        if title:
            (folder / title).write_text(text, encoding="utf-8")
        elif language == "text" and shows_output:
            for words, figures in map(words_and_figures, text.splitlines()):
                assert (words, pytest.approx(figures, rel=0.02)) in printed
        elif language == "python":
            run("-c", text)
        elif language == "console":
            for program, *arguments in (shlex.split(line[2:]) for line in text.splitlines()):
                if program == "cd":
                    folder = folder / arguments[0]
                else:
                    run("-m", program, *arguments)
    return folder


def test_the_tutorial_works_and_what_it_says_will_happen_does(tmp_path):
    results = follow("tutorial.md", tmp_path, shows_output=True) / "results"
    town, secure, cars, doubled = (
        engine.open_results(results / name) for name in ("town", "secure", "cars", "doubled")
    )
    assert (town.schedule["units.gas.output_mw"] < 1e-3).mean() > 0.5
    assert (secure.schedule["units.gas.online"].round() == 14).all()
    assert secure.losses["assumed"].all()
    assert secure.losses["mw"].max() < 5
    assert secure.validation["exposures"] == cars.validation["exposures"] == []
    assert doubled.summary["total_cost"] < cars.summary["total_cost"]

    homes = cars.schedule.rename(columns=lambda name: name.removeprefix("fleets.homes."))
    night, morning, evening = homes.iloc[24:28], homes.iloc[7:9], homes.iloc[16:21]
    assert homes["promised_mw"].idxmax() in night.index
    assert ((night["connected"] > 250) & (night["output_mw"] < 0)).all()
    assert homes["std"].idxmax() in morning.index
    assert morning["promised_mw"].max() < night["promised_mw"].min() / 2
    assert evening[["promised_mw", "renewables.wind.curtailed_mw"]].to_numpy().max() < 1e-3
    assert (evening["services.fast.price_per_mw_h"] > 1).all()
    assert list(evening["output_mw"]) == pytest.approx(list(0.007 * evening["connected"]), abs=1e-3)

    savings = pd.read_csv(results / "value" / "days.csv")["saving"]
    assert len(savings) == 8
    assert 0 < 3 * savings.min() < savings.max()


def test_the_island_how_to_ends_with_every_loss_secured(tmp_path):
    results = follow("how-to/island.md", tmp_path) / "results"
    day, battery, both = (engine.open_results(results / n) for n in ("day", "battery", "both-ways"))
    assert day.summary["shed_mwh"] == pytest.approx(0, abs=1e-6)
    assert (day.schedule.filter(like=".online").sum(axis=1) >= 3).all()
    assert battery.summary["total_cost"] < day.summary["total_cost"]
    assert both.losses["secured"].all()
    assert day.validation["exposures"] == both.validation["exposures"] == []


@pytest.mark.parametrize("page", ["today", "long-runs", "python", "services"])
def test_the_commands_of_a_how_to_work(page, tmp_path):
    init(tmp_path)
    follow(f"how-to/{page}.md", tmp_path)
    assert list(tmp_path.glob("results/*/schedule.csv"))


def test_contributing_names_every_make_target_and_those_that_ci_calls():
    def targets(text):
        return re.findall(r"\bmake ([a-z-]+)", text)

    page = (DOCS / "contributing.md").read_text(encoding="utf-8")
    phony = re.search(r"\.PHONY:(.*)", (ROOT / "Makefile").read_text(encoding="utf-8"))[1]
    assert set(re.findall(r"^\| `make (.+?)`", page, re.MULTILINE)) == set(phony.split())
    called = targets((ROOT / ".ci" / "run").read_text(encoding="utf-8"))
    assert targets(re.search(r"^\| `\.ci/run`.*", page, re.MULTILINE)[0]) == called


@pytest.mark.parametrize("text", FRAGMENTS)
def test_each_piece_of_yaml_is_valid_on_top_of_gb_2030(text, tmp_path):
    path = tmp_path / "piece.yaml"
    path.write_text(text, encoding="utf-8")
    piece = read_yaml(path).data
    if piece.keys() & {"base", "grid"}:
        study = {"version": 1, "base": "a.yaml", "cases": {"a": {}}} | piece
        assert list(load_schema("study.schema.json").validator.iter_errors(study)) == []
    else:
        if "extends" in piece:
            init(tmp_path)
        base = os.path.relpath(ROOT / "spec" / "gb2030.yaml", tmp_path)
        path.write_text(
            f"extends: {base}\n{text}" if "version" not in piece else text, encoding="utf-8"
        )
        assert read_spec(path, ["time.duration_h=4"]).document.faults == []

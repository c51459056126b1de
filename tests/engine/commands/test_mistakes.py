"""The wrong kind of file, or a missing one: the message says what to do next."""

import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

import engine
from engine.cli import app
from engine.commands.init import init

ROOT = Path(__file__).parents[3]
COMMANDS = ("run", "check", "study", "bid", "forecast", "fit", "import", "validate", "report")
# Each path, the commands that take its kind, and what the others must say.
KINDS = [
    ("examples/feeder.yaml", "run check", "engine run examples/feeder.yaml"),
    ("studies/methods.yaml", "study", "engine study studies/methods.yaml"),
    ("pool.yaml", "bid", "engine bid pool.yaml"),
    ("models/work.yaml", "", "{model: models/work.yaml}"),
    ("case.json", "import", "engine import case.json"),
    ("grid.nc", "import", "engine import grid.nc"),
    ("log.csv", "forecast fit import", "engine forecast log.csv"),
    ("solved", "validate report", "engine validate solved"),
    ("compared", "", "study.html"),
]


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    init(folder)
    (folder / "pool.yaml").write_text("extends: bids/first.yaml\nrisk: 0.1", encoding="utf-8")
    (folder / "log.csv").write_text("start,end\n", encoding="utf-8")
    (folder / "grid.nc").write_bytes(b"\x89HDF\r\n\x1a\n\0")
    shutil.copy(ROOT / "tests" / "cases" / "pglib-small.json", folder / "case.json")
    shutil.copytree(ROOT / "tests" / "fixtures" / "format-1" / "results", folder / "solved")
    study = {"version": 1, "base": folder / "examples" / "first.yaml", "cases": {"a": {}}}
    engine.study(study, folder / "compared", jobs=1, report=False)
    return folder


@pytest.fixture
def faults(examples, monkeypatch):
    monkeypatch.chdir(examples)

    def faults(*arguments):
        error = CliRunner().invoke(app, arguments).exception
        assert isinstance(error, engine.InputError)
        return error.faults

    return faults


@pytest.mark.parametrize(("path", "takers", "advice"), KINDS)
def test_every_other_command_names_the_right_one(faults, path, takers, advice):
    for command in (each for each in COMMANDS if each not in takers.split()):
        (fault,) = faults(command, path, *["--out", "new"] * (command in ("fit", "import")))
        assert advice in fault, command


@pytest.mark.parametrize(
    ("command", "text", "key"),
    [
        ("check", "extends: gb2030.yaml\nkind: island", "kind"),
        ("check", "time: {start: 2030-01-07, duration_h: 1}\ndemand: {mw: 1}\nmarket: x", "market"),
        ("study", "extends: gb2030.yaml\ncases: {a: {}}", "extends"),
        ("study", "base: gb2030.yaml\ntime: {duration_h: 1}", "time"),
    ],
)
def test_a_stray_key_does_not_make_a_file_another_kind(faults, command, text, key):
    Path("stray.yaml").write_text(f"version: 1\n{text}", encoding="utf-8")
    assert any(f"unknown key {key}" in fault for fault in faults(command, "stray.yaml"))


def test_the_base_of_a_study_must_be_a_system(faults):
    Path("on.yaml").write_text("version: 1\nbase: pool.yaml\ncases: {a: {}}", encoding="utf-8")
    assert faults("study", "on.yaml") == ("on.yaml:2: base is a bid spec, not a system's spec",)


def test_a_dict_is_sent_to_the_right_function():
    with pytest.raises(engine.InputError, match=r"give it to engine\.study$"):
        engine.run({"version": 1, "base": "a.yaml", "cases": {}})


@pytest.mark.parametrize(
    "line", ["check gb2030-measured.yaml", "study studies/measured.yaml --check"]
)
def test_each_missing_file_of_the_measured_spec_comes_with_its_address(faults, line):
    addresses = [fault for fault in faults(*line.split()) if "https://" in fault]
    assert [fault.split(": ")[1] for fault in addresses] == [
        f"data/{name}.csv" for name in ("demanddata_2020", "norway_residential", "jpl_workplace")
    ]
    manual = (ROOT / "docs" / "data.md").read_text(encoding="utf-8")
    assert all(f"({fault.split()[-1]})" in manual for fault in addresses)


def test_nothing_is_said_of_where_to_get_a_file_that_is_there(faults):
    spec = "# log.csv: ask Ops\nextends: examples/first.yaml\n"
    spec += "demand: {mw: {file: log.csv, column: x}}"
    Path("present.yaml").write_text(spec, encoding="utf-8")
    assert "ask Ops" not in str(faults("check", "present.yaml"))
    Path("absent.yaml").write_text(spec.replace("log.csv", "lost.csv"), encoding="utf-8")
    assert faults("check", "absent.yaml")[-1] == "absent.yaml:1: lost.csv: ask Ops"


def test_the_terminal_names_options_and_python_names_arguments(faults):
    for command, function, path in [
        ("check", engine.load, "examples/first.yaml"),
        ("run", engine.run, "examples/first.yaml"),
        ("study", engine.study, "studies/operation.yaml"),
        ("bid", engine.bid, "pool.yaml"),
    ]:
        for setting in ("nonsense=1", "nonsense", "name=[1"):
            (fault,) = faults(command, path, "--set", setting)
            assert fault.startswith("--set")
            with pytest.raises(engine.InputError) as error:
                function(path, overrides=[setting])
            assert error.value.faults == (fault.replace("--set", "overrides"),)
    with pytest.raises(engine.InputError, match="choose another with the argument out"):
        engine.run("examples/first.yaml", "models")

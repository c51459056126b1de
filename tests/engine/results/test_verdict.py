"""A pass is shown only for the files that passed."""

import errno
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import engine
from engine.cli import app
from engine.report import write_report
from engine.results.checking import check_folder
from tests.engine.study_tools import studied, wind, write_study

RELEASED = Path(__file__).parents[2] / "fixtures" / "format-1" / "results"


def page(folder):
    return (folder / "report.html").read_text(encoding="utf-8")


def halve_the_cost(folder):
    schedule = pd.read_csv(folder / "schedule.csv")
    schedule.assign(cost=schedule["cost"] / 2).to_csv(folder / "schedule.csv", index=False)


def refuse(name, monkeypatch):
    move = Path.replace

    def replace(source, target):
        if target.name == name:
            raise PermissionError(errno.EACCES, "Permission denied")
        return move(source, target)

    monkeypatch.setattr(Path, "replace", replace)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("schedule.csv", "700", "701"),
        ("plan.csv", "700", "701"),
        ("settlement.csv", "units.b", "units.c"),
        ("spec.yaml", "1000", "1001"),
        ("summary.json", "GBP", "EUR"),
        ("validation.json", "not applicable", "pass"),
    ],
)
def test_an_edit_to_any_file_withdraws_the_verdict(run, edit, name, old, new):
    folder = run().folder
    edit(folder / name, old, new)
    results = engine.open_results(folder)
    assert (results.validation, results.changed) == (None, (name,))
    assert "validation" not in results.summary


def test_a_moved_folder_keeps_its_verdict(run, tmp_path):
    moved = engine.open_results(shutil.copytree(run().folder, tmp_path / "moved"))
    assert (moved.validation["verdict"], moved.summary["validation"]) == ("pass", "pass")


def test_the_report_of_an_edited_schedule_names_it(run, caplog):
    folder = run().folder
    halve_the_cost(folder)
    write_report(folder)
    assert "Validation passed" not in page(folder)
    assert "Changed since validation: schedule.csv" in page(folder)
    assert "schedule.csv" in caplog.text


def test_a_failing_validation_redraws_the_page(run):
    folder = run(report=True).folder
    assert "Validation passed" in page(folder)
    halve_the_cost(folder)
    assert CliRunner().invoke(app, ["validate", str(folder)]).exit_code == 1
    assert "Validation failed" in page(folder)


def test_a_folder_too_damaged_to_judge_loses_its_page_and_its_pass(run):
    folder = run(report=True).folder
    (folder / "schedule.csv").unlink()
    with pytest.raises(engine.InputError, match="missing"):
        check_folder(folder)
    assert not {"report.html", "validation.json"} & {path.name for path in folder.iterdir()}
    assert "validation" not in json.loads((folder / "summary.json").read_bytes())


def test_a_verdict_that_cannot_be_saved_is_still_given_with_a_warning(run, monkeypatch, caplog):
    folder = run().folder
    halve_the_cost(folder)
    refuse("validation.json", monkeypatch)
    assert check_folder(folder)["verdict"] == "fail"
    assert "could not be saved" in caplog.text
    assert engine.open_results(folder).validation is None
    with pytest.raises(engine.StorageError, match="resume=True"):
        run(out="new")


def test_released_results_have_no_hashes_so_they_are_checked_on_opening(tmp_path):
    folder = shutil.copytree(RELEASED, tmp_path / "old")
    assert engine.open_results(folder).validation["verdict"] == "pass"
    halve_the_cost(folder)
    assert engine.open_results(folder).summary["validation"] == "fail"


def test_a_study_judges_an_edited_run_again(tmp_path):
    path = write_study(tmp_path, {"calm": {}, "windy": wind(80)})
    halve_the_cost(studied(path).runs["folder"][1])
    findings = studied(path)
    assert list(findings.table["status"]) == ["complete", "failed validation"]
    assert findings.exit_status == 1

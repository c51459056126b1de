import csv
import json
import os
import signal
import sys
import time

import psutil
import pytest

from engine.errors import InputError
from engine.study.reading import read_study
from engine.study.running import StudyOptions, run_study
from tests.browser import chromium, draw_plots, scrolls_sideways, visit
from tests.engine.study_tools import (
    HOURS_A_YEAR,
    IMPOSSIBLE,
    command,
    row,
    studied,
    wind,
    write_study,
)

ROLLING = {"time.horizon_h": 2, "time.duration_h": 12}


def written(findings):
    return {path: (path / "schedule.csv").stat().st_mtime_ns for path in findings.runs["folder"]}


def test_identical_cases_run_once_and_another_study_reuses_them(tmp_path):
    store, news = tmp_path / "store", []
    first = studied(write_study(tmp_path, {"a": {}, "b": wind(0), "c": wind(10)}), runs=store)
    before = written(first)
    assert len(before) == len(list(store.iterdir())) == 2

    path = write_study(tmp_path, {"x": wind(10), "y": wind(30)})
    second = studied(path, runs=store, say=news.append)
    assert news == ["Cases: 2. Distinct runs: 2, of which 1 finished earlier."]
    assert written(first) == before
    assert row(second, "y").annual_saving == pytest.approx(10 * 50 * HOURS_A_YEAR)


def test_an_interrupted_study_goes_on_from_the_step_that_it_reached(tmp_path):
    path, seen = write_study(tmp_path, {"calm": {}, "windy": wind(80)}, set=ROLLING), []

    def interrupt(done, total):
        if done == 17:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        studied(path, progress=interrupt)
    assert not (tmp_path / "out/study.csv").exists()
    findings = studied(path, progress=lambda *counts: seen.append(counts))
    assert seen[0] == (5, 12)
    assert row(findings, "windy").annual_saving == pytest.approx(40 * 50 * HOURS_A_YEAR)


def test_failed_validation_and_damage_are_reported_and_taint_the_comparison(tmp_path):
    path = write_study(tmp_path, {"calm": {}, "windy": wind(80)})
    calm, windy = studied(path).runs["folder"]
    schedule = calm / "schedule.csv"
    text = schedule.read_text(encoding="utf-8")
    schedule.write_text(text.replace(",100.0,", ",90.0,", 1), encoding="utf-8")
    assert command_status("validate", calm) == 1

    findings = studied(path)
    assert findings.exit_status == 1
    assert list(findings.table["status"]) == ["failed validation", "baseline failed"]
    assert findings.problems[0].startswith("calm, from 2030-01-07: failed validation: ")

    (windy / "schedule.csv").unlink()
    findings = studied(path)
    assert findings.exit_status == 2
    assert "to run it afresh" in findings.problems[1]


def command_status(*arguments):
    from typer.testing import CliRunner

    from engine.cli import app

    return CliRunner().invoke(app, list(map(str, arguments))).exit_code


def test_a_folder_of_the_users_own_is_left_alone(tmp_path):
    study = read_study(write_study(tmp_path, {"a": {}}))
    (tmp_path / "study.csv").write_text("mine", encoding="utf-8")
    with pytest.raises(InputError, match="left alone"):
        run_study(study, tmp_path)
    assert (tmp_path / "study.csv").read_text(encoding="utf-8") == "mine"


def test_check_solves_nothing(tmp_path):
    path = write_study(tmp_path, {"a": {}})
    assert command_status("study", path, "--check", "--out", tmp_path / "out") == 0
    assert not (tmp_path / "out").exists()


def test_names_stay_text_in_the_table_the_terminal_and_the_page(tmp_path, capsys):
    from engine.commands.study_table import show_findings

    formula, markup = "=1+1", "<img src=x onerror=alert(1)>[bold]Ø"
    cases = {formula: {}, markup: {"grid": {"renewables.wind.capacity_mw": [10, 20]}}}
    findings = studied(write_study(tmp_path, cases | {"stuck": {"set": IMPOSSIBLE}}, name=markup))
    with (tmp_path / "out/study.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert (rows[0]["case"], rows[1]["baseline"], rows[1]["name"]) == ("'=1+1", "'=1+1", markup)

    show_findings(findings, tmp_path)
    shown = capsys.readouterr().out
    assert markup in shown
    assert "stuck: NO PLAN" in shown

    with chromium() as browser, visit(browser, tmp_path / "out/study.html", width=375) as tab:
        assert draw_plots(tab) == 3
        assert tab.locator("h1").inner_text() == markup
        assert tab.locator("img").count() == 0
        assert "stuck, from 2030-01-07: no plan" in tab.locator(".notice.bad").inner_text()
        assert not scrolls_sideways(tab)


def test_in_parallel_neither_an_infeasible_case_nor_a_dead_process_stops_the_rest(tmp_path):
    slow = {"set": {"time.horizon_h": 2, "time.duration_h": 5000}, "baseline": "killed"}
    cases = {"killed": slow, "stuck": {"set": IMPOSSIBLE}, "calm": {}, "windy": wind(80)}
    study = read_study(write_study(tmp_path, cases, baseline="calm"))
    journal, killed = tmp_path / "out/runs" / study.runs[0].key, []

    def kill_the_slow_one(done, total):
        for child in psutil.Process().children():
            if not killed and any(str(journal) in file.path for file in child.open_files()):
                child.kill()
                killed.append(child)

    findings = run_study(study, tmp_path / "out", StudyOptions(jobs=2, progress=kill_the_slow_one))
    assert list(findings.table["status"]) == ["error", "no plan", "complete", "complete"]
    assert "its process ended" in findings.problems[0]
    assert row(findings, "windy").annual_saving == pytest.approx(40 * 50 * HOURS_A_YEAR)


def test_the_command_prints_json_alone_and_exits_3_where_a_case_has_no_plan(tmp_path):
    path = write_study(tmp_path, {"calm": {}, "stuck": {"set": IMPOSSIBLE}, "windy": wind(80)})
    process = command(path, "--jobs", 1, "--json", "--set", "demand.mw=30", cwd=tmp_path)
    out, messages = process.communicate(timeout=120)
    assert process.returncode == 3
    assert "stuck, from 2030-01-07: no plan" in messages
    _, stuck, windy = json.loads(out)["cases"]
    assert stuck["annual_cost"] is None
    assert windy["annual_saving"] == pytest.approx(30 * 50 * HOURS_A_YEAR)
    assert (tmp_path / "results/study/study.html").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal to a process group")
def test_ctrl_c_stops_every_worker_and_keeps_their_steps(tmp_path):
    endless = {"time.horizon_h": 2, "time.duration_h": 50_000}
    path = write_study(tmp_path, {"calm": {}, "windy": wind(80)}, set=endless)
    process = command(path, "--jobs", 2, "--out", tmp_path / "out", start_new_session=True)
    try:
        while sum(bool(p.stat().st_size) for p in tmp_path.rglob("steps.jsonl")) < 2:
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.1)
        os.killpg(process.pid, signal.SIGINT)
        _, messages = process.communicate(timeout=60)  # returns once no worker holds the pipes
    finally:
        process.kill()
    assert process.returncode == 130
    assert "same command" in messages
    assert "Traceback" not in messages
    assert len(list(tmp_path.rglob("steps.jsonl"))) == 2


def test_a_study_that_could_not_clear_its_folder_lets_go_of_it(tmp_path, monkeypatch):
    def open_in_excel(self, names):
        raise PermissionError(13, "Permission denied", "study.csv")

    path = write_study(tmp_path, {"calm": {}})
    with monkeypatch.context() as patch:
        patch.setattr("engine.results.ownership.Ownership.remove", open_in_excel)
        with pytest.raises(InputError) as kept:  # as a notebook keeps its last error
            studied(path)
    assert studied(path).problems == []
    assert "Close any program" in str(kept.value)

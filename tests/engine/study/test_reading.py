import shutil

import pytest

from engine.errors import InputError
from engine.study.reading import read_study
from tests.engine.study_tools import ROOT, wind, write_study

PRICE = "units.gas.marginal_cost_per_mwh"


def faults(path):
    with pytest.raises(InputError) as caught:
        read_study(path)
    return caught.value.faults


def keys(study, label):
    return [run.key for run in study.cases[label].runs]


def test_each_point_of_a_grid_is_compared_with_the_baseline_at_that_point(tmp_path):
    cases = {"calm": {}, "windy": {"grid": {"renewables.wind.capacity_mw": [10, 20]}}}
    gas = {"cheap": {PRICE: 10}, "dear": {PRICE: 90}}
    study = read_study(write_study(tmp_path, cases, grid={"gas": gas}))

    assert {case.label: case.baseline for case in study.cases.values()} == {
        "calm (gas = cheap)": None,
        "calm (gas = dear)": None,
        "windy (gas = cheap, wind.capacity_mw = 10)": "calm (gas = cheap)",
        "windy (gas = cheap, wind.capacity_mw = 20)": "calm (gas = cheap)",
        "windy (gas = dear, wind.capacity_mw = 10)": "calm (gas = dear)",
        "windy (gas = dear, wind.capacity_mw = 20)": "calm (gas = dear)",
    }
    spec = study.cases["windy (gas = dear, wind.capacity_mw = 10)"].spec
    assert spec["units"]["gas"]["marginal_cost_per_mwh"] == 90
    assert spec["renewables"]["wind"]["capacity_mw"] == 10


def test_the_study_then_the_case_then_the_grid_then_the_command_line(tmp_path):
    cases = {
        "study": {},
        "case": {"set": {PRICE: 2}},
        "grid": {"set": {PRICE: 2}, "grid": {PRICE: [3]}},
    }
    path = write_study(tmp_path, cases, set={PRICE: 1})

    def prices(overrides):
        found = read_study(path, overrides).cases.values()
        return [case.spec["units"]["gas"]["marginal_cost_per_mwh"] for case in found]

    assert prices([]) == [1, 2, 3]
    assert prices([f"{PRICE}=4"]) == [4, 4, 4]


def test_the_faults_of_every_case_come_at_once_with_their_lines(tmp_path):
    path = write_study(tmp_path, {"base": {}})
    path.write_text(
        "version: 1\nbase: town.yaml\ncases:\n"
        "  fine: {}\n"
        "  misspelt: {set: {ambiguity.rsik: 0.1}}\n"
        "  risky:\n    grid:\n      ambiguity.risk:\n        - 0.1\n        - 0.9\n"
        "  lost: {baseline: fin}\n"
        "  no data: {set: {demand.mw: {file: absent.csv, column: mw}}}\n",
        encoding="utf-8",
    )
    lost, misspelt, risky, no_data = faults(path)
    assert "study.yaml:11:" in lost
    assert "did you mean fine?" in lost
    assert "study.yaml:5:" in misspelt
    assert "did you mean risk?" in misspelt
    assert "study.yaml:10:" in risky
    assert "[in risky (ambiguity.risk = 0.9)]" in risky
    assert "study.yaml:12:" in no_data
    assert "absent.csv" in no_data


@pytest.mark.parametrize(
    ("cases", "expected"),
    [
        ({"a": {}, "b": {"set": {"time.duration_h": 5}}}, "time.duration_h was 4 and is now 5"),
        ({"a": {}, "b": {"set": {"time.start": "2031-01-01"}}}, "cannot be compared"),
        ({"a": {}, "b": {"set": {"currency": "EUR"}}}, "cannot be compared"),
        ({"a": {"grid": {PRICE: [1, 2]}}, "b": {}}, "b has no baseline"),
        ({"a": {"sets": {}}}, "did you mean set?"),
        ({"a": {"grid": {PRICE: []}}}, "at least 1"),
        ({"a": {"grid": {PRICE: 5}}}, "must be a list"),
        ({"a": {"grid": {f"k{n}": list(range(10)) for n in range(9)}}}, "more than 10,000"),
        ({"a (x = y)": {}, "a": {"grid": {"x": {"y": {}}}}}, "two cases are called"),
    ],
)
def test_a_study_that_makes_no_sense_is_refused(tmp_path, cases, expected):
    assert expected in "\n".join(faults(write_study(tmp_path, cases)))


def test_a_missing_base_and_a_spec_in_place_of_a_study(tmp_path):
    path = write_study(tmp_path, {"a": {}}, base="absent.yaml")
    assert "does not exist" in faults(path)[0]
    assert "is a system's spec, not a study" in faults(tmp_path / "town.yaml")[0]


def test_other_weather_or_solver_settings_than_the_baseline_draw_a_warning(tmp_path):
    model = {"model": str(ROOT / "spec/models/gb-wind.yaml"), "seed": 1}
    cases = {
        "base": {},
        "same": wind(10),
        "luck": {"set": {"renewables.wind.availability.seed": 2}},
        "loose": {"set": {"solver.gap": 0.1}},
    }
    path = write_study(tmp_path, cases, set={"renewables.wind.availability": model})
    luck, loose = read_study(path).warnings
    assert "seed was 1 and is now 2" in luck
    assert luck.endswith("[in luck]")
    assert "solver.gap" in loose


def test_runs_are_the_same_only_where_nothing_that_matters_differs(tmp_path):
    frequency = {
        "nominal_hz": 50,
        "max_deviation_hz": 0.8,
        "max_rocof_hz_per_s": 1,
        "largest_loss": {"mw": 1},
        "services": {"fast": {"ramp_s": 1}},
    }
    cases = {
        "base": {},
        "renamed": {"set": {"name": "Other", "demand.mw": 100.0, "solver.gap": 0.001}},
        "riskier": {"set": {"ambiguity.risk": 0.1}},
        "none": {"set": {"ambiguity.method": "none"}},
        "none, riskier": {"set": {"ambiguity.method": "none", "ambiguity.risk": 0.1}},
        "one start": {"set": {"time.start": "2030-02-04"}, "baseline": "one start"},
    }
    shared = {
        "frequency": frequency,
        "units.gas": {"inertia_s": 5, "response_mw": {"fast": 10}},
        "time.start": ["2030-01-07", "2030-02-04"],
    }
    study = read_study(write_study(tmp_path, cases, set=shared))
    assert keys(study, "base") == keys(study, "renamed")
    assert keys(study, "none") == keys(study, "none, riskier")
    assert keys(study, "one start") == keys(study, "base")[1:]
    assert [run.start for run in study.runs] == ["2030-01-07"] * 3 + ["2030-02-04"] * 3


def test_a_run_depends_on_what_its_files_hold_and_not_on_where_they_are(tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    first.mkdir()
    hours = "".join(f"2030-01-07 {hour:02}:00,100\n" for hour in range(6))
    (first / "load.csv").write_text(f"time,mw\n{hours}", encoding="utf-8")
    write_study(first, {"a": {"set": {"demand.mw": {"file": "load.csv", "column": "mw"}}}})
    shutil.copytree(first, second)
    original = keys(read_study(first / "study.yaml"), "a")
    assert keys(read_study(second / "study.yaml"), "a") == original

    (second / "load.csv").write_text(f"time,mw\n{hours.replace('100', '101')}", encoding="utf-8")
    assert keys(read_study(second / "study.yaml"), "a") != original


def test_runs_go_start_by_start_and_the_slow_ones_of_each_start_first(tmp_path):
    cases = {"convex": {}, "whole": {"set": {"units.gas.commitment": "integer"}}}
    starts = ["2030-01-07", "2030-02-04"]
    study = read_study(write_study(tmp_path, cases, set={"time.start": starts}))
    assert [(run.start, run.spec["units"]["gas"]["commitment"]) for run in study.runs] == [
        (start, commitment) for start in starts for commitment in ("integer", "continuous")
    ]

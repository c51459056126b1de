"""The manual can be read in the repository: it is whole and fresh, and its links lead somewhere."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import engine
from engine.commands.init import init
from engine.results.columns import COLUMNS
from engine.results.folder import FILES

ROOT = Path(__file__).resolve().parent.parent
PAGES = {page: page.read_text(encoding="utf-8") for page in sorted(ROOT.glob("docs/**/*.md"))}


def reference(name):
    return PAGES[ROOT / f"docs/reference/{name}.md"]


def keys_of(schema):
    """Every key that a schema lets a user write."""
    if isinstance(schema, list):
        return {key for item in schema for key in keys_of(item)}
    if not isinstance(schema, dict):
        return set()
    return set(schema.get("properties", {})) | keys_of(list(schema.values()))


def test_the_generated_parts_are_fresh():
    line = [sys.executable, str(ROOT / "docs/generate"), "--check"]
    done = subprocess.run(line, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("name", ["spec", "study", "bid"])
def test_every_key_of_a_schema_is_in_the_reference(name):
    file = "schema.json" if name == "spec" else f"{name}.schema.json"
    keys = keys_of(json.loads((ROOT / "spec" / file).read_text(encoding="utf-8")))
    assert len(keys) > 3
    assert [key for key in keys if f"\n| `{key}` |" not in reference(name)] == []


def test_a_key_is_shown_with_its_range_and_default_under_a_readable_heading():
    assert "| `step_min` | whole number (5 to 60) | `60` |" in reference("spec")
    assert "\n## Windows series: `windows`, each entry\n" in reference("spec")


def test_commands_and_the_api_are_in_the_reference():
    for name in ("run", "check", "validate", "report", "forecast", "fit", "study", "bid", "init"):
        assert f"## `engine {name}`" in reference("commands")
    assert [name for name in engine.__all__ if f"## `{name}`" not in reference("api")] == []
    assert "| `plot(name)` |" in reference("api")


def test_every_file_and_column_of_results_is_in_the_reference(tmp_path):
    island = ROOT / "spec/examples/island.yaml"
    results = engine.run(island, tmp_path, overrides=["time.duration_h=2"], report=False)
    names = [*FILES, *COLUMNS, *results.losses, *results.settlement]
    names = [re.sub(r"^(price_per_mw_h|response_revenue)\..+", r"\1.SERVICE", n) for n in names]
    names += [*results.summary, *results.validation]
    assert [name for name in names if f"`{name}`" not in reference("results")] == []


def test_links_lead_to_files_and_no_page_waits_for_a_build():
    faults = []
    for page, text in PAGES.items():
        prose = re.sub(r"(`+).+?\1", "", text, flags=re.DOTALL)
        links = re.findall(r"(?:\]\(|^\[.+\]: )(?!https?:)([^\s)#]+)", prose, re.MULTILINE)
        faults += [(page.name, link) for link in links if not (page.parent / link).exists()]
        faults += [(page.name, mark) for mark in re.findall(r"(?m)^(?:--8<--|!!!|\?\?\?)", text)]
    assert faults == []


def test_the_specs_that_commands_name_are_in_a_new_folder(tmp_path):
    init(tmp_path)
    missing, seen = [], 0
    for page, text in PAGES.items():
        for name in re.findall(r"(?m)^(?:\$ )?engine (?:run|check|study|bid) (\S+\.yaml)", text):
            own = f'title="{name}"' in text or f"--out {name.split('/')[0]}" in text
            seen += 1
            missing += [] if own or (tmp_path / name).exists() else [(page.name, name)]
    assert seen > 5
    assert missing == []


def test_the_measured_spec_looks_inside_a_new_folder_and_says_where_its_files_are(tmp_path):
    init(tmp_path)
    spec = tmp_path / "gb2030-measured.yaml"
    with pytest.raises(engine.InputError) as error:
        engine.load(spec)
    for name in ("demanddata_2020.csv", "norway_residential.csv", "jpl_workplace.csv"):
        assert str(tmp_path / "data" / name) in str(error.value)
        assert re.search(rf"# data/{name}: .* https://", spec.read_text(encoding="utf-8"))

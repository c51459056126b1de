"""Components as the rows of tables."""

import hashlib

import openpyxl
import pytest

import engine
from engine.inputs.case import prepare
from engine.study.reading import read_study

HEAD = "time: {start: 2030-01-07, duration_h: 2}\ndemand: {mw: 100}\n"
SPEC = HEAD + "tables: {units: units.csv}\n"
UNITS = """
name,rated_mw,min_stable_mw,marginal_cost_per_mwh,must_run,response_mw.governor
gas,80,20.5,"[40, 50]",,12
oil,1200,,90,yes,
"""
AS_YAML = """
units:
  gas: {rated_mw: 80, min_stable_mw: 20.5, marginal_cost_per_mwh: [40, 50],
        response_mw: {governor: 12}}
  oil: {rated_mw: 1200, marginal_cost_per_mwh: 90, must_run: true}
"""


def units(path, *settings):
    return engine.load(path, settings).data["units"]


@pytest.mark.parametrize(
    "text",
    [
        UNITS,
        "Our plant\n\nName;Rated MW;min_stable_mw;marginal_cost_per_mwh;Must run;"
        "response_mw.governor\ngas;80;20,5;[40, 50];FALSCH;12\n;;;;;\noil;1.200,0;-;90;WAHR;NA",
        "rated_mw\tname\tmin_stable_mw\tmarginal_cost_per_mwh\tmust_run\tresponse_mw\tcount\n"
        "80\t gas \t20.5\t[40, 50]\t0\t{governor: 12}\t1.0\n1,200\toil\t\t£90\t1\t\t1",
    ],
    ids=["plain", "continental", "tabs"],
)
def test_rows_mean_what_the_same_yaml_means(write, text):
    write(text, "units.csv")
    assert engine.load(write(SPEC)).data == engine.load(write(HEAD + AS_YAML)).data


def test_a_heading_may_give_its_column_another_unit(write):
    write(
        "Name;Rated (kW);Min stable [GW];Marginal cost (£/kWh);No load cost (GBP/h);"
        "Ramp (kW/h);response_kw.governor\ngas;80100;0,02;0,041;70;9000;1200",
        "units.csv",
    )
    case = prepare(engine.load(write(SPEC)))
    expected = {"rated_mw": 80.1, "min_stable_mw": 20, "marginal_cost_per_mwh": 41}
    expected |= {"no_load_cost_per_h": 70, "ramp_mw_per_h": 9, "response_mw": {"governor": 1.2}}
    assert {key: case.spec.data["units"]["gas"][key] for key in expected} == expected
    assert "converted 'Rated (kW)' to rated_mw, " in case.provenance["read"]["tables.units"]


@pytest.mark.parametrize(
    ("cost", "settings", "warned"),
    [("", [], True), ("0", [], False), ("", ["units.b.marginal_cost_per_mwh=7"], False)],
)
def test_a_row_without_a_cost_draws_a_warning(write, cost, settings, warned):
    write(f"name,rated_mw,marginal_cost_per_mwh\na,60,40\nb,60,{cost}", "units.csv")
    warnings = prepare(engine.load(write(SPEC), settings)).warnings
    assert ["is given for b, so that output is free" in each for each in warnings] == [
        True
    ] * warned


@pytest.mark.parametrize(
    ("sign", "currency", "warned"),
    [("€", "GBP", True), ("€", "EUR", False), ("$", "NZD", False), ("USD", "NZD", True)],
)
def test_a_heading_in_another_currency_draws_a_warning(write, sign, currency, warned):
    write(f"name,rated_mw,Marginal cost ({sign}/MWh)\na,160,40", "units.csv")
    warnings = prepare(engine.load(write(SPEC), [f"currency={currency}"])).warnings
    assert [f"a heading is in {sign}, but" in each for each in warnings] == [True] * warned


def test_each_section_takes_the_sheet_of_its_name_or_the_one_given(write, tmp_path):
    book = openpyxl.Workbook()
    for title, rows in {
        "Units": [["name", "rated_mw", "must_run", "fuel"], [101, 1.234, True, "gas"]],
        "Batteries": [["name", "power_mw", "energy_mwh"], ["NA", 5, 10]],
        "interconnectors": [["name", "import_mw"], ["interconnector", 7]],
    }.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "all.xlsx")
    tables = """tables:
      units: {file: all.xlsx, ignore_columns: [fuel]}
      storage: {file: all.xlsx, sheet: batteries}
      interconnectors: all.xlsx"""
    data = engine.load(write(HEAD + tables)).data
    assert (data["units"]["101"]["rated_mw"], data["units"]["101"]["must_run"]) == (1.234, True)
    assert data["storage"]["NA"]["initial_mwh"] == 5
    assert data["interconnectors"]["interconnector"]["import_mw"] == 7


def test_a_series_is_a_number_a_mapping_or_dotted_columns_and_its_file_is_beside_the_table(write):
    write("time,2030,b\n2030-01-07 00:00,4,0.1\n2030-01-07 01:00,8,0.2", "parts/wind.csv")
    table = """
        name,capacity_mw,availability,availability.file,availability.column,availability.divide_by
        steady,5,50%,,,
        dotted,5,,wind.csv,2030,10
        mapped,5,"{file: wind.csv, column: b}",,,
    """
    write(table, "parts/plants.csv")
    known = prepare(engine.load(write(HEAD + "tables: {renewables: parts/plants.csv}")))
    shares = {name: list(values) for name, values in known.periods[0].known.items()}
    assert shares["renewables.steady.availability"] == [0.5, 0.5]
    assert shares["renewables.dotted.availability"] == [0.4, 0.8]
    assert shares["renewables.mapped.availability"] == [0.1, 0.2]


def test_yaml_extends_and_set_merge_over_the_rows(write):
    write(UNITS, "base/units.csv")
    write(SPEC + "units: {gas: {count: 2, response_mw: {fast: 1}}}", "base/base.yaml")
    path = write("extends: base/base.yaml\nunits: {oil: null, gas: {min_stable_mw: null}}")
    (name, gas), *others = units(path, "units.gas.rated_mw=70").items()
    assert (name, others) == ("gas", [])
    assert (gas["rated_mw"], gas["count"], gas["min_stable_mw"]) == (70, 2, 0)
    assert gas["response_mw"] == {"governor": 12, "fast": 1}


def test_a_later_layer_replaces_a_table_and_a_list_of_tables_merges(write):
    write(UNITS, "units.csv")
    other = write("name,rated_mw\ngas,50\ncoal,6", "other.csv")
    base = write(SPEC + "units: {gas: {count: 2}}", "base.yaml")
    child = write("extends: base.yaml\ntables: {units: other.csv}")
    for found in (units(child), units(base, f"tables.units={other}")):
        assert {name: (u["rated_mw"], u["count"]) for name, u in found.items()} == {
            "gas": (50, 2),
            "coal": (6, 1),
        }
    assert list(units(base, "tables=null", "units.gas.rated_mw=1")) == ["gas"]
    both = units(write(HEAD + "tables: {units: [units.csv, other.csv]}"))
    assert list(both) == ["gas", "oil", "coal"]
    assert (both["gas"]["rated_mw"], both["gas"]["response_mw"]) == (50, {"governor": 12})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,rated_mw\na,5\nb,-1", "units.csv:3, column rated_mw: units.b.rated_mw is -1"),
        ("name,rated_mw\na,5 MW", "units.csv:2, column rated_mw: units.a.rated_mw is '5 MW'"),
        ("name,rated_mw,min_stable_mw\na,5,6", "units.csv:2, column min_stable_mw: units.a.min"),
        ("name,rated_mw,count\na1,5,1\na2,,1", "units.csv:3: units.a2.rated_mw is missing"),
        ("name,rated_mw,must_run\na,5,2", "column must_run: units.a.must_run is '2'"),
        ("name,rated_mw\na.b,5", "units.csv:2: units: 'a.b' is not a name"),
        ("name,rated_mw\na,5\na,6", "units.csv:3: 'a' is repeated from line 2"),
        ("name,rated_mw\na,5\n,6", "units.csv:3: the row has no name"),
        ("unit,rated_mw\na,5", "units.csv: no column is headed 'name'"),
        ("name,ratd_mw\na,5", "column 'ratd_mw' is not a key; did you mean rated_mw?"),
        ("name,Rated (kWh)\na,5", "column 'Rated (kWh)' is not a key"),
        ("name,rated_mw,Min up h (MIN)\na,5,30", "column 'Min up h (MIN)' is not a key"),
        ("name,rated_mw,Marginal cost (p/kWh)\na,5,4", "'Marginal cost (p/kWh)' is not a key"),
        ("name,rated_mw,Marginal cost/kWh.file\na,5,x", "'Marginal cost/kWh.file' is not a key"),
        (
            'name,rated_mw,Marginal cost/kWh\na,5,"[1, 2]"',
            "is not a number, so cannot be converted",
        ),
        ("name,Rated kW,Min stable kW\na,500,600", "min_stable_mw is 0.6, above rated_mw (0.5)"),
        ("name,rated_mw,Rated MW\na,5,6", "column Rated MW: units.a.rated_mw is also given by"),
        ("name,rated_mw,outages,outages.file\na,5,1,x", "units.a.outages is also given by"),
        ("name,rated_mw,outages\na,5,[1", "units.csv:2, column outages: not valid YAML"),
        ("name,rated_mw,start_cost\na,5,#N/A", "column start_cost: #N/A is a formula's error"),
        ("name,rated_mw,response_mw.x\na,5,15%", "column response_mw.x: 15% is a share"),
        ("name;rated_mw\na;1,5\nb;2,5\nc;3.5", "units.csv:4, column rated_mw: 3.5 has another"),
        ("name;rated_mw\na;1,500", "set decimal to"),
        ("name,count,rated_mw\na,1,5\nb,5\nc,1,5", "fewer cells than columns on line 3"),
        (
            "name,rated_mw\na,5\nb,6\nTotal,11",
            "units.csv:4: 'Total' seems to add up the rows above",
        ),
    ],
)
def test_a_fault_is_said_once_with_its_file_row_and_column(write, text, message):
    write(text, "units.csv")
    with pytest.raises(engine.InputError) as error:
        engine.load(write(SPEC))
    (fault,) = error.value.faults
    assert message in fault
    assert "did you mean units." not in fault


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ("{units: absent.csv}", "spec.yaml:4: tables.units: .*absent.csv: no such file"),
        ("{unit: units.csv}", "not a section of components; did you mean units"),
        ("units.csv", "tables is 'units.csv'; it must be keys and values"),
        ("{units: {file: units.csv, shet: a}}", "did you mean sheet"),
    ],
)
def test_a_table_that_cannot_be_read_is_the_only_fault(write, tables, message):
    with pytest.raises(engine.InputError, match=message) as error:
        engine.load(write(f"{HEAD}tables: {tables}\nunits: {{gas: {{count: 2}}}}"))
    assert len(error.value.faults) == 1


def test_results_stand_alone_and_a_changed_table_is_not_resumed(write, tmp_path):
    table, path = write(UNITS, "units.csv"), write(SPEC)
    results = engine.run(path, tmp_path / "out", report=False)
    digest = hashlib.sha256(table.read_bytes()).hexdigest()
    assert results.summary["inputs"]["hashes"] == {"tables.units": digest}
    engine.run(path, tmp_path / "out", resume=True, report=False)
    write(UNITS.replace("90", "95"), "units.csv")
    with pytest.raises(engine.InputError, match="marginal_cost_per_mwh was 90 and is now 95"):
        engine.run(path, tmp_path / "out", resume=True)
    table.unlink()
    assert units(tmp_path / "out" / "spec.yaml") == results.spec["units"]


def test_a_study_can_swap_a_table_and_notices_a_changed_one(write):
    write(UNITS, "units.csv")
    write("name,rated_mw\ncoal,200", "other.csv")
    write(SPEC, "base.yaml")
    path = write("base: base.yaml\ncases: {old: {}, new: {set: {tables.units: other.csv}}}")
    before = read_study(path).cases
    assert [list(case.spec["units"]) for case in before.values()] == [["gas", "oil"], ["coal"]]
    write("name,rated_mw\ncoal,300", "other.csv")
    after = read_study(path).cases
    assert [before[k].runs[0].key == after[k].runs[0].key for k in before] == [True, False]

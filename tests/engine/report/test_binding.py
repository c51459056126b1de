"""What a report says of security where no limit is reached, against sums done by hand."""

import pytest

import validation
from engine.report import figure
from engine.report.run.binding import what_binds
from engine.report.run.view import RunView
from tests.engine.report.reading import words

# Each diesel has 50 MWs. A loss of 5 MW needs 125 MWs at 1 Hz/s, so three diesels, which leave
# 0.83 Hz/s. Demand needs one diesel in the first hour, two in the second and three in the third.
ISLAND = """
    time: {start: 2030-01-07, duration_h: 3}
    demand: {mw: [9, 19, 29]}
    units:
      diesel: {count: 5, rated_mw: 10, min_stable_mw: 1, inertia_s: 5, no_load_cost_per_h: 10,
               marginal_cost_per_mwh: 1}
    storage: {battery: {power_mw: 50, energy_mwh: 50, response_mw: {fast: 50},
                        cycling_cost_per_mwh: 1000}}
    frequency:
      {nominal_hz: 50, max_deviation_hz: 5, max_rocof_hz_per_s: 1, largest_loss: {mw: 5},
       services: {fast: {ramp_s: 0.1}}}
    constraints: {ample: {rule: storage.battery.response_mw.fast == 40}}
"""


def test_units_that_only_security_needs_lead_the_page(solve):
    results = solve(ISLAND)
    assert list(results.schedule["units.diesel.online"].round()) == [3, 3, 3]
    text = words(results.folder)
    assert "Security keeps more units online than demand needs in 2 of 3 steps" in text
    assert text.index("Units held online 2 steps") < text.index("Highest RoCoF 0.83 Hz/s")
    assert ["security" in cell for cell in figure(results, "limits").data[0].text[-1]] == [1, 1, 0]


def test_a_unit_that_stays_on_for_another_reason_is_not_put_down_to_security(solve):
    results = solve(ISLAND, "constraints.four={rule: units.diesel.online >= 4}")
    assert what_binds(RunView(results)) == (
        "No frequency limit is reached, but security may still decide which units run"
    )


def test_the_commonest_cause_comes_first(solve):
    assert what_binds(RunView(solve(ISLAND, "frequency.largest_loss.mw=[5, 5, 6]"))) == (
        "Security keeps more units online than demand needs in 2 of 3 steps; "
        "RoCoF binds in 1 of 3 steps"
    )


@pytest.mark.parametrize(
    ("settings", "held"),
    [
        # With either of these, two diesels would do for 29 MW.
        (["renewables.wind={capacity_mw: 30, availability: 1}"], [True] * 3),
        (["interconnectors.cable={import_mw: 10, price_per_mwh: 500}"], [True] * 3),
        (["reserve.mw=2"], [True, False, False]),
        # Of four diesels, losing one at 4.75 MW is 0.79 Hz/s. Of three it is 6.33 MW and 1.58 Hz/s,
        # though 4.75 MW would pass with its 1.19 Hz/s.
        (
            [
                "demand.mw=19",
                "frequency.max_rocof_hz_per_s=1.3",
                "frequency.largest_loss={mw: null, unit: diesel}",
            ],
            [True] * 3,
        ),
    ],
)
def test_the_output_of_a_spare_unit_goes_to_whatever_has_room(solve, settings, held):
    assert list(validation.held_online(solve(ISLAND, *settings).folder)) == held


@pytest.mark.parametrize(
    ("limit", "said"),
    [
        (1, "Losing units.diesel, taken at its full rating, binds in 3 of 3 steps"),
        (99, "No frequency limit is reached at the units' real output"),
    ],
)
def test_a_full_rating_binds_only_where_it_has_a_price(solve, limit, said):
    results = solve(
        ISLAND,
        "demand.mw=25",
        "units.diesel={count: 9, commitment: continuous}",
        "frequency={largest_loss: null, n_minus_1: true}",
        f"frequency.max_rocof_hz_per_s={limit}",
    )
    assert what_binds(RunView(results)) == said

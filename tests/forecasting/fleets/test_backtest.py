"""Promises tried on unseen days, and the advice that follows."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from forecasting.fleets import LogFile, LoggedFleet
from forecasting.fleets.appraisal import appraise
from forecasting.fleets.occupancy import Occupancy
from forecasting.fleets.shapes import examine_shapes
from tests.forecasting.fleets.logs import HOUR, commuters, save

FACTORS = {"gaussian": 2.326, "unimodal": 6.591, "dro": 9.950}
APRIL = datetime(2019, 4, 1)


def tried(path, first=APRIL, risk=0.01, **dates):
    return appraise(LoggedFleet(LogFile(path, **dates), train_until=first), risk, FACTORS)


def test_scores_can_be_counted_by_hand(tmp_path):
    """One car stays from 08:00 to 16:00, but leaves at 15:30 on one of five weekdays tested."""
    start = pd.bdate_range("2019-01-07", "2019-04-05") + 8 * HOUR
    end = start + np.where(start.date == APRIL.date(), 7.5, 8) * HOUR
    found = tried(save(tmp_path, pd.DataFrame({"start": start, "end": end})))
    for score in found.trial.scores.values():
        assert score.promised_share == pytest.approx(40 / 39.5)
        assert score.share_of_hindsight == pytest.approx(40 / 39)
        assert score.kept_share == pytest.approx(1 - 0.5 / 120)
        assert (score.worst_hour, score.worst_hour_kept_share) == ((0, 15), pytest.approx(0.9))
    assert found.advice.ambiguity_set == "dro"  # five days prove nothing


@pytest.mark.parametrize("risk", [0.01, 0.05, 0.2])
def test_the_empirical_set_keeps_to_its_risk(tmp_path, risk):
    found = tried(save(tmp_path, commuters(days=180, cars=200, shared=0.5)), risk=risk)
    assert risk / 10 < 1 - found.trial.scores["empirical"].kept_share < risk


def test_changing_the_future_changes_no_earlier_promise(tmp_path):
    log = commuters()
    other = pd.concat([log[log.start < "2019-04-20"], commuters(17, 40, 1, "2019-04-20")])
    one, two = (tried(save(tmp_path, each)).trial for each in (log, other))
    for name, score in one.scores.items():
        assert np.array_equal(score.promised[:19], two.scores[name].promised[:19])
        assert not np.array_equal(score.promised[19:], two.scores[name].promised[19:])


def test_a_growing_fleet_defeats_a_fixed_forecast(tmp_path):
    log = pd.concat([commuters(84, 10), commuters(120, 80, 1, "2019-04-01")])
    found = tried(save(tmp_path, log))
    assert found.advice.ambiguity_set == "empirical"
    assert "holds over all hours together" in found.advice.reason
    assert "The gaussian set kept only" in found.advice.reason


def test_hours_are_grouped_by_the_countrys_own_weekend(tmp_path):
    """A Saudi office, shut on Fridays and Saturdays, whose one car leaves early on a Sunday."""
    days = pd.bdate_range("2019-01-06", "2019-04-11", freq="C", weekmask="Sun Mon Tue Wed Thu")
    end = days + np.where(days == "2019-04-07", 15.5, 16) * HOUR
    log = LogFile(save(tmp_path, pd.DataFrame({"start": days + 8.5 * HOUR, "end": end})))
    found = appraise(LoggedFleet(log, train_until=APRIL, holidays="SA"), 0.01, FACTORS)
    assert found.trial.scores["empirical"].worst_hour == (0, 15)
    tested = ~np.isnan(found.normal.p_values)
    assert not tested[1].any()  # nothing changes at its weekend


def test_shape_tests_tell_one_peak_from_two():
    random = np.random.default_rng(0)
    noise = random.normal(0, 30, 700 * 288)
    jumps = np.repeat(random.choice([-300, 300], 700 * 24), 12)
    refuted = []
    for change in (noise, noise + jumps):
        change = np.where(np.arange(len(change)) % 12, change, 0)
        cars = np.rint(1000 + change).astype(int)
        tests = examine_shapes(Occupancy(range(700), cars, np.ones_like(cars)))
        refuted.append([test.counts[0] for test in tests])
    assert refuted[1] == [48, 48]
    assert refuted[0][1] < 24


@pytest.mark.parametrize(
    ("name", "gaussian", "unimodal", "empirical_at_least"),
    [
        ("jpl_workplace", (80, 97.3, 88.5), (61, 99.7, 93.9), (80, 99.5, 98.2)),
        ("norway_residential", (91, 96.2, 84.7), (74, 100, 99.5), (87, 99.6, 97.6)),
    ],
)
def test_real_logs_give_the_figures_measured_separately(
    real_data, name, gaussian, unimodal, empirical_at_least
):
    year = {"since": datetime(2019, 1, 1), "until": datetime(2020, 1, 1)}
    found = tried(real_data(f"{name}.csv"), datetime(2019, 7, 1), **year)
    figures = {
        name: 100 * np.array([each.promised_share, each.kept_share, each.worst_hour_kept_share])
        for name, each in found.trial.scores.items()
    }
    rounding = np.array([0.5, 0.051, 0.051])
    assert (abs(figures["gaussian"] - gaussian) <= rounding).all()
    assert (abs(figures["unimodal"] - unimodal) <= rounding).all()
    assert (figures["empirical"] >= empirical_at_least - rounding).all()
    assert found.advice.ambiguity_set == "empirical"

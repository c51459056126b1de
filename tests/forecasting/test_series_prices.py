"""Units of price. Each factor is worked out by hand: 1 p/kWh is 1,000 p, or £10, a MWh."""

import pandas as pd
import pytest

from forecasting.errors import DataError
from forecasting.series import Pricing, Rescale, SeriesFile
from forecasting.series.files import read_record


@pytest.fixture
def read(tmp_path_factory):
    def read(name, currency="GBP", cells=(2, 3), every="1h", beside=None, strict=True, **keys):
        path = tmp_path_factory.mktemp("prices") / "prices.csv"
        times = pd.date_range("2030-01-01", periods=2, freq=every)
        pd.DataFrame({"start": times, name: cells, **(beside or {})}).to_csv(path, index=False)
        pricing = Pricing(currency, "MW/h", strict)
        return read_record(SeriesFile(path, (name,), pricing=pricing, **keys), "UTC")

    return read


@pytest.mark.parametrize(
    ("name", "currency", "factor"),
    [
        ("clearingPrice", "GBP", 1),
        ("DCL (£/MW/h)", "GBP", 1),
        ("DCL (£/MW/h)", "£", 1),
        ("price_per_mw_h", "GBP", 1),
        ("Price (2023 £/MWh, real)", "GBP", 1),
        ("Price £/MWh day-ahead", "GBP", 1),
        ("Price (DE/LU)", "EUR", 1),
        ("Germany/Luxembourg [€/MWh] Original resolutions", "EUR", 1),
        ("fcr_d_up_price_eur_mw", "EUR", 1),
        ("FCR_N_PriceEUR", "EUR", 1),
        ("Gas CT cost per MWh", "GBP", 1),
        ("unit_c_per_mwh", "GBP", 1),
        ("Diesel 500 kW cost", "GBP", 1),
        ("LMP ($/MWh)", "XCD", 1),
        ("Cost (Rs/MWh)", "Rs", 1),
        ("Cost (k£/MWh)", "k£", 1),
        ("DCL (p/kW/h)", "GBP", 10),
        ("GBp/kWh", "GBP", 10),
        ("price_p_kwh", "GBP", 10),
        ("Pence per kilowatt-hour", "GBP", 10),
        ("Preis [ct/kWh]", "EUR", 10),
        ("euro cents per kWh", "EUR", 10),
        ("Pris (öre/kWh)", "SEK", 10),
        ("PriceEURPerKWh", "EUR", 1000),
        ("US$/kWh", "USD", 1000),
        ("DCL (p)", "GBP", 0.01),
        ("£/MWh", "p", 100),
        ("£/GWh", "GBP", 0.001),
        ("£/MW/30min", "GBP", 2),
        ("£ per MW per half hour", "GBP", 2),
        ("EUR/MW/4h", "EUR", 0.25),
        ("$/MW-day", "USD", 1 / 24),
        ("£/kW/year", "GBP", 1000 / 8760),
    ],
)
def test_a_headers_unit_is_converted_and_said(read, name, currency, factor):
    record = read(name, currency)
    assert record.values.tolist() == pytest.approx([2 * factor, 3 * factor], rel=1e-12)
    assert (f"multiplied by {factor:g} to {currency}/MW/h" in record.account) == (factor != 1)
    assert record.notes == ()


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("DCL (€/MW/h)", {}, "in €/MW/h, but the spec's currency is GBP"),
        ("SpotPriceEUR", {}, "currency is GBP"),
        ("price", {"cells": ("€2", "€3")}, "currency is GBP"),
        ("price", {"beside": {"Currency": "EUR"}}, "currency is GBP"),
        ("price", {"beside": {"unit": "EUR/MWh"}}, "currency is GBP"),
        ("price", {"cells": ("£2", "€3")}, "both '£' and '€'"),
        ("DCL (£/MW/h)", {"cells": ("€2", "€3")}, "both '£' and '€'"),
        ("DCL (p/kW/h)", {"cells": ("£2", "£3")}, "both 'p' and '£'"),
        ("price", {"beside": {"unit": ["£/MWh", "£/kWh"]}}, "per MWh and per kWh"),
        ("price", {"beside": {"unit": ["£/kWh", "pence/kWh"]}}, "both '£' and 'pence'"),
        *(
            (f"DCL ({unit})", {}, "not understood")
            for unit in (
                *("MW", "%", "p/therm", "£/t", "£/MW/block", "£/kW-month", "£/MWh/h", "k£/MWh"),
                *("£000/MW", "thousand £/MWh", "£m", "Rs/kWh", "£/100kWh", "kEUR"),
            )
        ),
    ],
)
def test_another_currency_or_an_unknown_unit_never_passes_silently(read, name, given, message):
    with pytest.raises(DataError, match=message):
        read(name, **given)
    lenient = read(name, strict=False, **given)
    assert lenient.values.tolist() == [2, 3]
    assert message in lenient.notes[0]
    assert read(name, divide_by=2, **given).values.tolist() == [1, 1.5]


def test_a_column_of_units_counts_only_if_it_holds_prices_units(read):
    assert read("value", beside={"Unit": "p/kWh"}).values.tolist() == [20, 30]
    assert read("price", beside={"Unit": ["MW", "CT/2"]}).values.tolist() == [2, 3]


def test_what_a_unit_leaves_open_is_noted(read):
    bare = read("price_per_kwh")
    assert bare.values.tolist() == [2000, 3000]
    assert "not in pence or cents" in bare.notes[0]
    assert "whole row of 4 h, set divide_by to 4," in read("£/MW", every="4h").notes[0]
    assert read("£/MW/h", every="4h").notes == ()


def test_a_spec_that_converts_for_itself_is_not_converted_twice(read):
    done = read("p/kWh", divide_by=0.1)
    assert (done.values.tolist(), done.notes) == ([20, 30], ())
    assert read("p/kWh", rescale=Rescale(mean=5)).values.tolist() == [2, 3]
    assert "includes the 0.1" in read("ct/kWh", divide_by=1.17).notes[0]

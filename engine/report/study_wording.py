"""A study's figures as text, for the terminal and the page alike."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from engine.report import origins
from engine.report.page import UNKNOWN, compact, number, percent
from engine.spec.document import Data
from engine.study.findings import Findings
from engine.study.uncertainty import CONFIDENCE, FEWEST_DAYS

NOTABLE_SHARE = 0.05
"""Lost load and the like get a remark once they amount to this share of a saving."""


@dataclass(frozen=True)
class Column:
    """`unit` may name the study's `{currency}`."""

    title: str
    unit: str
    text: Callable[[Data], str]


def with_margin(value: float, margin: float) -> str:
    if math.isnan(value) or math.isnan(margin):
        return number(value)
    return f"{number(value)} ± {number(margin)}"


def millions(key: str) -> Callable[[Data], str]:
    return lambda row: number(round(row[key] / 1e6, 6))


def worst_security(row: Data) -> float:
    """On the fleets' own history where they have one, and otherwise on Gaussian samples."""
    empirical = row["worst_security_empirical"]
    return float(row["worst_security_gaussian"] if math.isnan(empirical) else empirical)


def _saving(row: Data) -> str:
    return with_margin(row["annual_saving"] / 1e6, row["annual_saving_margin"] / 1e6)


def _value(row: Data) -> str:
    return with_margin(row["value_per_charger"], row["value_margin_per_charger"])


def _co2(row: Data) -> str:
    """Where no unit has a factor, nothing is known: it is no saving of zero."""
    counted = row["annual_co2_t"] or row["annual_co2_saved_t"]
    return number(row["co2_saved_t_per_charger"]) if counted else UNKNOWN


MILLIONS = "million {currency}/yr"
COST = Column("Cost", MILLIONS, millions("annual_cost"))
SAVING = Column("Saving", MILLIONS, _saving)
PER_CHARGER = (
    Column("Value a charger", "{currency}/yr", _value),
    Column("CO2 saved a charger", "t/yr", _co2),
)
EFFECTS = (
    Column(
        "Curtailment avoided",
        "GWh/yr",
        lambda row: number(round(row["annual_curtailment_avoided_mwh"] / 1e3, 3)),
    ),
    Column("Promised", "MW", lambda row: number(round(row["mean_promised_mw"], 4))),
    Column("Worst reliability", "", lambda row: percent(worst_security(row), 2)),
)


def rows_of(findings: Findings) -> list[Data]:
    """The table's rows, each with the `security_target` of its case."""
    specs = {case.label: case.spec for case in findings.study.cases.values()}
    return [
        {str(key): value for key, value in row.items()}
        | {"security_target": 1 - specs[row["case"]]["ambiguity"]["risk"]}
        for row in findings.table.to_dict("records")
    ]


def sampling(findings: Findings) -> str:
    """What to say if any input did not really happen so, or else nothing."""
    return " ".join(origins.caveats(*(case.inputs for case in findings.study.cases.values())))


def informative(columns: tuple[Column, ...], rows: list[Data]) -> list[Column]:
    return [column for column in columns if any(column.text(row) != UNKNOWN for row in rows)]


def currency(findings: Findings) -> str:
    return " or ".join(dict.fromkeys(findings.table["currency"]))


def meaning_of_margin() -> str:
    return (
        f"± is a {CONFIDENCE:.0%} interval from the spread between days, widened by the solver's "
        "gaps. Lost load and charge left in store are kept out of savings. Figures for a charger "
        "are over all of a case's fleets."
    )


def remarks(rows: list[Data]) -> Iterator[str]:
    """What a reader should know before trusting a figure."""
    compared = [row for row in rows if not math.isnan(row["annual_saving"])]
    if any(math.isnan(row["annual_saving_margin"]) for row in compared):
        yield f"Under {FEWEST_DAYS} days were run, too few to tell how uncertain a saving is."
    for row in rows:
        if found := list(_remarks_on(row)):
            yield f"{row['case']}: {'; '.join(found)}."


def _remarks_on(row: Data) -> Iterator[str]:
    def yearly(key: str) -> str:
        return f"{compact(abs(row[key]))} {row['currency']} a year"

    saving, noise = abs(row["annual_saving"]), 1e-6 * abs(row["annual_cost"]) + 1
    notable = max(NOTABLE_SHARE * saving, noise) if saving >= 0 else noise
    if saving <= row["annual_saving_margin"] or saving <= row["annual_solver_margin"]:
        yield "the saving cannot be told from zero"
    if row["annual_lost_load_cost"] > noise:
        yield f"load shed and driving energy not served cost {yearly('annual_lost_load_cost')}"
    if abs(row["annual_lost_load_saving"]) > notable:
        side = "less" if row["annual_lost_load_saving"] > 0 else "more"
        yield (
            f"lost load and insecurity cost {yearly('annual_lost_load_saving')} {side} than in "
            "the baseline, which the saving leaves out"
        )
    if abs(row["annual_stored_energy_saving"]) > notable:
        change, side = (
            ("lowered", "less") if row["annual_stored_energy_saving"] > 0 else ("raised", "more")
        )
        yield (
            f"the saving is {change} by {yearly('annual_stored_energy_saving')} because {side} "
            "charge is left in store than in the baseline, so a longer run would be better"
        )
    if row["insecure_steps"] > 0:
        yield f"insecure steps: {row['insecure_steps']:,.0f}"
    if round(worst_security(row), 4) < round(row["security_target"], 4):
        yield (
            f"in its worst step the fleets' reliability is {percent(worst_security(row), 2)}, "
            f"below the target of {percent(row['security_target'], 2)}"
        )
    if row["exposures"] > 0:
        yield f"exposures that its spec leaves open: {row['exposures']:,.0f} (see a run's report)"
    if row["unproven_plans"] > 0:
        yield f"plans not proven optimal: {row['unproven_plans']:,.0f}"
    if row["annual_penalty_cost"] > noise:
        yield f"penalties of soft rules, not in the cost, come to {yearly('annual_penalty_cost')}"

"""Draws the pictures of docs/reproduction.md, and prints the figures that study.csv lacks.

    python scripts/paper_figures.py results [NAME ...]

`results` holds the output of each study in spec/studies, in a folder of the study's name.
"""

import argparse
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import matplotlib.dates as dates
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import engine
from engine.report.colours import GREY, INK, PALETTE, RED
from engine.study.comparison import hourly_margin
from validation import first_percentile_mw, frequency_trace

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
BLUE, ORANGE, GREEN = PALETTE[:3]
VALUE = "Value of a charger (£ a year)"
PAPER = {
    "marker": "D",
    "color": INK,
    "linestyle": "",
    "markersize": 5,
    "label": "Paper",
    "zorder": 5,
}
PAPER_VALUES = {
    "Deterministic": 8040,
    "Unimodal individual": 5930,
    "Unimodal joint": 6330,
    "DRO individual": 5200,
    "DRO joint": 5760,
}


@dataclass(frozen=True)
class Output:
    """The folder that `engine study` wrote."""

    folder: Path

    @cached_property
    def table(self) -> pd.DataFrame:
        return pd.read_csv(self.folder / "study.csv", index_col="case")

    @cached_property
    def compared(self) -> pd.DataFrame:
        return self.table.dropna(subset="annual_saving")

    def runs(self, case: str) -> list[engine.Results]:
        runs = pd.read_csv(self.folder / "runs.csv")
        return [
            engine.open_results(self.folder / path) for path in runs[runs["case"] == case]["folder"]
        ]

    def schedule(self, case: str) -> pd.DataFrame:
        return pd.concat(run.schedule for run in self.runs(case))

    def ratio(self, case: str, other: str) -> tuple[float, float]:
        """One case's saving over another's, and its margin from the same days in pairs."""
        days = pd.read_csv(self.folder / "days.csv")
        days = days.set_index(pd.to_datetime(days["time"], utc=True))
        top, bottom = (days[days["case"] == name] for name in (case, other))
        ratio = top["saving"].sum() / bottom["saving"].sum()
        margin = hourly_margin(top["saving"] - ratio * bottom["saving"], top["hours"])
        return ratio, margin * top["hours"].sum() / abs(bottom["saving"].sum())


def panels(count: int = 1, height: float = 3.2) -> list[Axes]:
    return list(plt.subplots(1, count, figsize=(7.6, height), squeeze=False)[1][0])


def value_curve(axis: Axes, study: Output, x: pd.Series, central: str, **style: Any) -> None:
    """Whiskers are paired with the central case: they show how sure the shape is, not the level."""
    values = study.table["value_per_charger"]
    margins = [values[central] * study.ratio(case, central)[1] for case in x.index]
    axis.errorbar(x, values[x.index], margins, fmt="o-", elinewidth=0.8, capsize=2, **style)
    axis.set_ylabel(VALUE)
    axis.update_datalim([(x.iloc[0], 0)])
    axis.autoscale_view()


def shade_nights(axis: Axes, times: pd.DatetimeIndex) -> None:
    night = (times.hour >= 20) | (times.hour < 6)
    across = axis.get_xaxis_transform()
    axis.fill_between(times, 0, night, step="post", color=GREY, alpha=0.15, lw=0, transform=across)
    axis.set_xlim(times[0], times[-1])
    axis.xaxis.set_major_locator(dates.HourLocator((0, 12)))
    axis.xaxis.set_major_formatter(dates.DateFormatter("%H:%M\n%d %b"))


def methods(study: Output) -> None:
    rows, (axis,) = study.compared, panels(height=3.6)
    whiskers = {"ecolor": INK, "linewidth": 0.8, "capsize": 2}
    safe = rows["worst_security_empirical"] >= 0.99
    for chosen, colour, label in (
        (safe, BLUE, "Promise 99% reliable in every step"),
        (~safe, ORANGE, "Less in some"),
    ):
        value, margin = (rows[chosen][f"value{part}_per_charger"] for part in ("", "_margin"))
        places = np.flatnonzero(chosen)
        axis.barh(places, value, 0.66, xerr=margin, color=colour, label=label, error_kw=whiskers)
    for place, value in enumerate(rows["value_per_charger"]):
        axis.text(
            100, place, f"£{round(value, -1):,.0f}", color="white", va="center", weight="bold"
        )
    axis.plot(list(PAPER_VALUES.values()), rows.index.get_indexer(pd.Index(PAPER_VALUES)), **PAPER)
    axis.set_yticks(range(len(rows)), rows.index)
    axis.invert_yaxis()
    axis.grid(False, axis="y")
    axis.set_xlabel(f"{VALUE}, with its 95% interval")
    for column, heading, across in (
        ("worst_security_empirical", "Worst step,\nsampled", 1.15),
        ("kept_share", "All steps,\nactual cars", 1.35),
    ):
        beside = {"transform": axis.get_yaxis_transform(), "ha": "right", "va": "center"}
        axis.text(across, -1.1, heading, weight="bold", **beside)
        for place, share in enumerate(rows[column]):
            axis.text(across, place, f"{share:.2%}", **beside)
    plt.figlegend(loc="outside upper center", ncols=3)
    for case in rows.index:
        print(
            case,
            "over Unimodal joint: {:.3f} ± {:.3f}".format(*study.ratio(case, "Unimodal joint")),
        )


def security(study: Output) -> None:
    samples = {"gaussian": "Gaussian samples", "empirical": "Historical samples"}
    for axis, (sample, title) in zip(panels(2), samples.items(), strict=True):
        for (case, row), colour in zip(
            study.compared.iterrows(), (ORANGE, BLUE, GREEN), strict=True
        ):
            found = [(run.validation or {})["security"][sample] for run in study.runs(str(case))]
            worst = np.min([one["promised"]["by_hour"] for one in found], axis=0)
            label = row["grid.ambiguity.set"]
            axis.stairs(100 * worst, range(25), baseline=None, color=colour, lw=1.6, label=label)
        axis.axhline(99, color=RED, linestyle="--", linewidth=1, label="asked for")
        axis.set(title=title, xlabel="Hour of the day", xticks=range(0, 25, 6))
        axis.set(
            ylabel="Worst reliability (%)",
            ylim=(100 * study.table["worst_security_empirical"].min() - 0.3, 100.2),
        )
    plt.gcf().axes[0].legend(loc="lower left")


def frequency(study: Output) -> None:
    """The weekday 09:00 at which the first case has least inertia."""
    inertia = study.schedule(study.table.index[0])["frequency.inertia_mws"]
    times = pd.DatetimeIndex(inertia.index)
    time, (axis,) = inertia[(times.hour == 9) & (times.day_of_week < 5)].idxmin(), panels()
    for case, colour in zip(study.table.index, (BLUE, GREEN, ORANGE), strict=True):
        run = next(run for run in study.runs(case) if time in run.schedule.index)
        row = int(np.flatnonzero(run.schedule.index == time)[0])
        delivered = first_percentile_mw(run.folder, row)
        seconds, hertz = frequency_trace(run.folder, row, delivered)
        axis.plot(seconds, hertz, color=colour, label=f"{case}, 1st percentile delivered")
        held = run.schedule.iloc[row].filter(regex=r"^(services.*response_mw|frequency\.)")
        print(case, time, f"1st percentile {delivered:.0f} MW, nadir {hertz.min():.3f} Hz\n{held}")
    axis.plot(*frequency_trace(run.folder, row), ":", color=INK, label="Promise just met")
    axis.axhline(49.2, color=RED, linestyle="--", linewidth=1, label="Limit")
    axis.set(
        xlabel="Time after the loss (s)", ylabel="Frequency (Hz)", xlim=(0, 5), ylim=(49.1, 50.05)
    )
    axis.legend(loc="upper right")


def fleet_mix(study: Output) -> None:
    left, right = panels(2)
    mixes = study.table["grid.fleets"].unique()
    pairs = [(f"Joint (fleets = {mix})", f"Individual (fleets = {mix})") for mix in mixes]
    ratios, margins = np.transpose([study.ratio(*pair) for pair in pairs])
    names = [mix.replace(" ", "\n", 1) for mix in mixes]
    left.bar(
        names, 100 * (ratios - 1), 0.6, yerr=100 * margins, color=BLUE, label="Ours", capsize=2
    )
    left.plot(names, [0, 6.9, 28.0, 38.6], **PAPER)
    left.set(ylabel="Value of joint over individual (%)", xlabel="Fleets")
    for case, colour in zip(pairs[-1], (BLUE, ORANGE), strict=True):
        promised = study.schedule(case)["ambiguity.promised_mw"].iloc[:49].tz_localize(None)
        right.step(promised.index, promised, where="post", color=colour, label=case.split()[0])
    shade_nights(right, pd.DatetimeIndex(promised.index))
    right.set(ylabel="Promised by three work fleets (MW)")
    left.legend(loc="upper left")
    right.legend(loc="upper right")
    for pair, ratio, margin in zip(pairs, ratios, margins, strict=True):
        joint, alone = study.table["mean_promised_mw"][list(pair)]
        print(pair[0], f"value {ratio - 1:+.1%} ± {margin:.1%}, response {joint / alone - 1:+.1%}")


def operation(study: Output) -> None:
    """The two days about the midnight at which V2G avoids most curtailment."""
    without, v2g = (study.schedule(case).tz_localize(None) for case in study.table.index)
    fewer = without["units.ccgt.online"] - v2g["units.ccgt.online"]
    spilt, still = (s.filter(like="curtailed_mw").sum(axis=1) / 1000 for s in (without, v2g))
    hour, day = pd.DatetimeIndex(fewer.index).hour, pd.Timedelta(hours=24)
    midnight = (spilt - still)[(hour == 0) & (fewer.index - day).isin(fewer.index)].idxmax()
    days = slice(midnight - day, midnight + day)
    lines = {
        "CCGTs online": {
            "Without V2G response": without["units.ccgt.online"],
            "With": v2g["units.ccgt.online"],
        },
        "Curtailed (GW)": {"Without V2G response": spilt, "With": still},
        "Domestic fleet (MW)": {
            "Charging": -v2g["fleets.domestic.output_mw"],
            "Promised": v2g["fleets.domestic.promised_mw"],
        },
    }
    _, axes = plt.subplots(3, sharex=True, figsize=(7.6, 5.2))
    for axis, (title, series) in zip(axes, lines.items(), strict=True):
        colours = (GREY, GREEN) if "fleet" in title else (ORANGE, BLUE)
        for (label, values), colour in zip(series.items(), colours, strict=True):
            axis.step(values[days].index, values[days], where="post", color=colour, label=label)
        shade_nights(axis, fewer[days].index)
        axis.set_ylabel(title)
        axis.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    windy = (hour < 6) & (still > 0.1)
    print(f"Fewer CCGTs from 00:00 to 06:00 where both curtail: {fewer[windy].describe()}")
    print(f"On the night drawn: {fewer[midnight : midnight + day / 4].max():.1f} at most")
    twh = (v2g.filter(like=".output_mw") - without.filter(like=".output_mw")).mean() * 8760 / 1e6
    print(f"More output with V2G response, in TWh a year:\n{twh.round(2)}")


def risk(study: Output) -> None:
    (axis,) = panels()
    for (name, rows), colour in zip(
        study.compared.groupby("name", sort=False), PALETTE, strict=False
    ):
        percent, central = 100 * rows["grid.ambiguity.risk"], "Unimodal (ambiguity.risk = 0.01)"
        value_curve(axis, study, percent, central, label=name, color=colour)
    axis.plot([1, 1], [PAPER_VALUES["Unimodal joint"], PAPER_VALUES["DRO joint"]], **PAPER)
    axis.set(xscale="log", xlabel="Accepted risk (%)")
    axis.xaxis.set_major_formatter("{x:g}")
    axis.legend(loc="lower right")


def spread(study: Output) -> None:
    (axis,), rows = panels(), study.compared.dropna(subset="grid.ambiguity.std_scale")
    scale, central = rows["grid.ambiguity.std_scale"], "Unimodal (ambiguity.std_scale = 1)"
    value_curve(axis, study, scale, central, label="Unimodal", color=BLUE)
    certain = study.table["value_per_charger"]["Deterministic"]
    axis.axhline(certain, color=ORANGE, linestyle="--", label="Deterministic")
    axis.plot([1], [PAPER_VALUES["Unimodal joint"]], **PAPER)
    axis.set(xscale="log", xlabel="Multiplier on the standard deviations")
    axis.xaxis.set_major_formatter("{x:g}")
    axis.legend()


def renewables(study: Output) -> None:
    (axis,), rows = panels(), study.compared
    wind, solar = (rows[f"grid.renewables.{name}.capacity_mw"] / 1000 for name in ("wind", "solar"))
    central = rows.index[(wind == 40) & (solar == 20)][0]
    for gw, colour in ((20, BLUE), (10, ORANGE)):
        label = f"{gw} GW of solar"
        value_curve(axis, study, wind[solar == gw], central, label=label, color=colour)
    axis.plot([40, 60], [PAPER_VALUES["Unimodal joint"], 9400], **PAPER)
    axis.set(xlabel="Wind capacity (GW)")
    axis.legend()


def security_cost(study: Output) -> None:
    (axis,), rows = panels(), study.compared
    source = rows["grid.fast response"]
    gw = source.str.extract(r"([\d.]+) GW")[0].astype(float).fillna(0)
    paper = {"battery": [0, 0.35, 0.75], "V2G": [0, 0.95, 2.3]}
    for kind, colour in (("battery", ORANGE), ("V2G", BLUE)):
        chosen = source.str.endswith((kind, "none"))
        cost, margin = -rows["annual_saving"][chosen], rows["annual_saving_margin"][chosen]
        label = kind[0].upper() + kind[1:]
        axis.errorbar(
            gw[chosen],
            cost / 1e9,
            margin / 1e9,
            fmt="o-",
            color=colour,
            label=label,
            elinewidth=0.7,
        )
        axis.plot(
            paper[kind], [2.26, 1.5, 0.75], "D:", color=colour, mfc="white", label=f"{label}, paper"
        )
    axis.set(
        xlabel="Installed capacity (GW)", ylabel="Cost of security (£bn a year)", ylim=(0, None)
    )
    axis.legend()


def delay(study: Output) -> None:
    (axis,), rows = panels(), study.compared
    ratios, margins = np.transpose([study.ratio(case, rows.index[0]) for case in rows.index])
    seconds = rows["grid.frequency.services.v2g.delay_s"]
    axis.errorbar(seconds, ratios, margins, fmt="o-", color=BLUE, label="Ours", capsize=2)
    axis.plot([0, 0.2, 0.4, 0.6, 0.8, 1], [1, 0.97, 0.93, 0.89, 0.85, 0.80], **PAPER)
    axis.set(xlabel="Delay (s)", ylabel="Value, relative to no delay")
    axis.legend()
    print(pd.DataFrame({"ratio": ratios, "margin": margins}, index=rows.index))


def main() -> None:
    figures = (methods, security, frequency, fleet_mix, operation, risk, spread, renewables)
    drawn = {draw.__name__.replace("_", "-"): draw for draw in (*figures, security_cost, delay)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("results", type=Path, help="the folder that holds the studies' folders")
    parser.add_argument("names", nargs="*", help=f"of {', '.join(drawn)}; default: all")
    given = parser.parse_args()

    plt.switch_backend("agg")
    plt.rc("figure.constrained_layout", use=True)
    plt.rc("axes", grid=True, axisbelow=True)
    plt.rc("axes.spines", top=False, right=False)
    plt.rc("grid", alpha=0.3)
    plt.rc("legend", frameon=False)
    plt.rc("font", size=9)
    for name in given.names or drawn:
        if name not in drawn or not (given.results / name / "study.csv").exists():
            parser.error(f"{given.results / name} is not the output of a study that has a picture")
        print(f"\n{name}")
        drawn[name](Output(given.results / name))
        plt.savefig(IMAGES / f"paper-{name}.png", dpi=120, bbox_inches="tight")
        plt.close()


if __name__ == "__main__":
    main()

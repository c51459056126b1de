"""Sets the sampled reliability of the `empirical` set beside what the cars really did.

python scripts/empirical_security.py results/methods
"""

import argparse
from pathlib import Path

import pandas as pd

from validation.claims.security import measure
from validation.connections import sound_histories
from validation.pools import pools
from validation.run import opened
from validation.sampling import Sampler


def steps_of(folder: Path) -> pd.DataFrame:
    with opened(folder) as run:
        (pool,), histories = pools(run), sound_histories(run)
        deliverable = sum(
            histories[place].actual * headroom[:, None]
            for place, headroom in zip(pool.places, pool.headroom.T, strict=True)
        )
        steps = {
            "time": run.table.text("time"),
            "hour": run.hour,
            "weekend": [time.weekday() >= 5 for time in run.clock],
            "promised_mw": pool.promised_mw,
            "work_cars": histories[pool.places[-1]].now,
            "sampled": measure([pool], Sampler(run), histories).promised,
            "actual": (deliverable >= pool.promised_mw[:, None] - pool.tolerance_mw).mean(axis=1),
        }
        return pd.DataFrame(steps)[run.reported]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("study", type=Path, help="the output of a study with a case Empirical")
    study = parser.parse_args().study
    runs = pd.read_csv(study / "runs.csv").query("case == 'Empirical'")
    steps = pd.concat((steps_of(study / folder) for folder in runs["folder"]), ignore_index=True)

    for name, some in {"All": steps, "Below 99% on samples": steps.query("sampled < 0.99")}.items():
        sampled, actual = some[["sampled", "actual"]].mean()
        print(f"{name}: {len(some)} steps, {sampled:.2%} on samples, {actual:.2%} on actual cars")
    hours = steps.groupby(["weekend", "hour"])
    print(f"Worst hour of the day on actual cars: {hours['actual'].mean().min():.2%}")
    steps["usual_work_cars"] = hours["work_cars"].transform("median")
    print(steps.nsmallest(3, "sampled").to_string(index=False))


if __name__ == "__main__":
    main()

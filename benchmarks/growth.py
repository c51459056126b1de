"""How time and memory grow with the size of the system."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import engine
from benchmarks.timing import CONVEX, GB, Stopwatch, gb_case, timed_plans

TIMES = 10


def size(hours: int = 48) -> None:
    """Ten times the fleets, the clusters or the branches, compiling included."""
    spec = engine.load(GB).data
    fleets = {
        f"{name} {n}": fleet | {"chargers": fleet["chargers"] // TIMES}
        for name, fleet in spec["fleets"].items()
        for n in range(TIMES)
    }
    clusters = {
        f"{name} {n}": unit
        | {"count": max(unit["count"] // TIMES, 1)}
        | {"marginal_cost_per_mwh": unit["marginal_cost_per_mwh"] + n}
        | ({"rated_mw": 10, "min_stable_mw": 9} if unit["must_run"] else {})
        for name, unit in spec["units"].items()
        for n in range(unit["must_run"], TIMES)
    }
    branches = TIMES * len(spec["scenarios"]["quantiles"])
    variants = {
        "GB": {},
        "fleets": {"fleets": dict.fromkeys(spec["fleets"]) | fleets},
        "clusters": {"units": {"ccgt": None, "ocgt": None} | clusters},
        "branches": {"scenarios.quantiles": np.linspace(0.005, 0.995, branches)},
    }
    measured = {}
    for name, settings in variants.items():
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            measured[name] = seconds, megabytes = pool.submit(_measure, hours, settings).result()
        base_seconds, base_megabytes = measured["GB"]
        print(
            f"size, {name}: {seconds:.2f} s a plan ({seconds / base_seconds:.1f} times), "
            f"{megabytes:.0f} MB ({megabytes / base_megabytes:.1f} times)"
        )


def _measure(hours: int, settings: dict[str, object]) -> tuple[float, float]:
    import resource

    watch = Stopwatch()
    list(timed_plans(gb_case(hours, CONVEX | settings), watch))
    return watch.mean, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

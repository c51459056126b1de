"""What can be said of prices without solving anything."""

import numpy as np

from validation.audit.rules import sections_in_rules
from validation.run import Run
from validation.tally import Tally, check
from validation.tolerances import OF_PRICE


@check("prices", "Every step has prices, and none is above lost load")
def prices(run: Run, tally: Tally) -> None:
    energy, cap = run["prices.energy_per_mwh"], run.spec["demand"]["lost_load_cost_per_mwh"]
    known = ~np.isnan(energy)
    gauge = tally.gauge("prices", run.spec["currency"], OF_PRICE * cap)
    # More demand can always be shed, unless the user's own rules have a say in that.
    ruled = "demand" in sections_in_rules(run)
    capped = gauge.where(known).warning() if ruled else gauge.where(known)
    capped.at_most("The price of a MWh, against lost load,", energy, cap)
    if "reserve" in run.spec:
        gauge.where(known).at_least("The price of reserve", run["prices.reserve_per_mw_h"], 0)
    if missing := np.count_nonzero(~known & run.reported):
        tally.flag("warning", f"{missing:,} steps have no prices, so revenues are not known.")

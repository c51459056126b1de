"""What security holds the schedule to, in a sentence. A limit need not be reached to do so."""

from engine.report.run.strain import LIMITS
from engine.report.run.view import RunView, counted, listed


def what_binds(run: RunView) -> str:
    """The commonest cause comes first."""
    strain, causes = run.strain, []
    if bound := strain.steps_bound():
        causes.append((max(bound.values()), _limits(run)))
    if steps := run.full_rating_binds.any(axis=0).sum():
        name = strain.names[int(run.full_rating_binds.sum(axis=1).argmax())]
        loss = f"{_loss(name)}, taken at its full rating,"
        causes.append((steps, f"{loss} binds in {_share(run, steps)}"))
    if steps := run.held_online.sum():
        text = f"security keeps more units online than demand needs in {_share(run, steps)}"
        causes.append((steps, text))
    if not causes:
        doubt = ", but security may still decide which units run" * run.has_whole_units
        real = " at the units' real output" * bool(strain.assumed.any())
        return f"No frequency limit is reached{real}{doubt}"
    text = "; ".join(text for _, text in sorted(causes, key=lambda cause: -cause[0]))
    return text[0].upper() + text[1:]


def _limits(run: RunView) -> str:
    strain = run.strain
    (first, steps), *others = strain.steps_bound().items()
    verb = "binds or is broken" if strain.broken.any() else "binds"
    text = f"{_limit(first)} {verb} in {_share(run, steps)}"
    if len(strain.names) > 1:
        text += f" (most often on {_loss(strain.culprit(first))})"
    return listed([text, *(f"{_limit(limit)} in {count:,}" for limit, count in others)])


def _limit(limit: str) -> str:
    return LIMITS[limit] if limit == "rocof" else f"the {LIMITS[limit].lower()}"


def _loss(name: str) -> str:
    return "the largest loss" if name == "largest_loss" else f"losing {name}"


def _share(run: RunView, steps: int) -> str:
    return f"{steps:,} of {counted(run.steps, 'step')}"

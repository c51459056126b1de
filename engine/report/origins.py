"""Whether inputs really happened. Each function takes the `inputs` of runs' summaries."""

from engine.spec.document import Data


def kinds(inputs: Data) -> dict[str, str]:
    """`sampled`, `replayed` or `measured`, for each input that is not numbers in the spec."""
    replayed = inputs.get("replayed", {})
    read = {key: "replayed" if key in replayed else "measured" for key in inputs["measured"]}
    return dict.fromkeys(inputs["sampled"], "sampled") | read


def caveats(*inputs: Data) -> list[str]:
    """A sentence for each way in which inputs are not as measured."""
    found, sentences = {kind for each in inputs for kind in kinds(each).values()}, []
    if "sampled" in found:
        some = "Some inputs" if len(found) > 1 else "Inputs"
        sentences.append(f"{some} are sampled from statistical models, not measured.")
    if "replayed" in found:
        sentences.append(
            "Charging logs are replayed from other dates or scaled, so are not as measured."
        )
    return sentences

"""Column names, compared without regard to case, accents, spaces or punctuation."""

import re
import unicodedata

# Whole words for the two ends of an interval, in English and the languages of western Europe.
START_WORDS = frozenset(
    {"start", "starting", "begin", "beginning", "from", "hb", "debut", "von", "beginn"}
    | {"anfang", "van", "vanaf", "inicio", "desde", "fra", "fran", "alku"}
)
END_WORDS = frozenset(
    {"end", "ending", "ended", "to", "until", "he", "fin", "bis", "ende", "tot", "eind", "einde"}
    | {"hasta", "til", "till", "slut", "slutt", "loppu"}
)
DAY_NAMES = ("date", "day", "datum", "dato", "fecha", "jour", "tag", "dag", "päivä", "pvm")
CLOCK_NAMES = (
    *("time", "time of day", "zeit", "uhrzeit", "tid", "heure", "tijd", "hora"),
    *("klokkeslett", "klockslag", "kellonaika", "aika"),
)
_OFFSET = re.compile(r"(?i)(?:utc|gmt) ?([-+−]) ?(\d\d?)(?::?([0-5]\d))?(?!\d)")


def key(name: str) -> str:
    """The letters and digits of a name."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


def words(name: str) -> list[str]:
    """The words of `HourEnding`, `UTCTime` or `date_début`, each as a key."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", name)
    return [key(word) for word in re.findall(r"[^\W\d_]+", unicodedata.normalize("NFC", spaced))]


def named_offset(name: str) -> int | None:
    """The seconds ahead of UTC in a name such as `Start (UTC+1)`."""
    found = _OFFSET.search(name)
    if found is None:
        return None
    return (3600 * int(found[2]) + 60 * int(found[3] or 0)) * (1 if found[1] == "+" else -1)

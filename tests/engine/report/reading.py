"""Read a page as text and numbers, without a browser."""

import json
import re
from html import unescape

from engine.report import write_report


def text_of(page):
    """The text of a page, without its tags and scripts."""
    html = page.read_text(encoding="utf-8")
    html = re.sub(r"<(script|style)\b.*?</\1>", "", html, flags=re.DOTALL)
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", html)).split())


def figure_of(page, title):
    after = page.read_text(encoding="utf-8").split(f'aria-label="{title}"')[1]
    return json.loads(after.split('<script type="application/json">')[1].split("</script>")[0])


def words(folder):
    """The text of a fresh report."""
    return text_of(write_report(folder))


def chart(folder, title):
    """The values of each trace of a report's chart, by name."""
    return {trace["name"]: trace["y"] for trace in figure_of(folder / "report.html", title)["data"]}

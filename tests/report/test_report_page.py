"""The HTML report, run in a headless browser."""

import html
import json
import re
import shutil
import subprocess
from base64 import b64encode
from hashlib import sha256

import pytest

from adrasteia.report import page

PROTEIN = "MKTAYIAKQRQISFVK"
HOSTILE = '</script><script>document.title=1</script><img src=x onerror="document.title=1"><!--'
BROWSER = next(filter(None, map(shutil.which, ["chromium", "google-chrome"])), None)
DRIVER = """
const all = (selector) => [...document.querySelectorAll(selector)];
const texts = (selector) => all(selector).map((node) => node.textContent);
const press = (title) => all("button").find((node) => node.textContent === title).click();
const enter = (id, text) => { byId(id).value = text; byId(id).dispatchEvent(new Event("input")); };
const seen = [];
"""


@pytest.fixture
def browse(tmp_path):
    """Run steps in the report, and return what they pushed onto `seen`."""
    if BROWSER is None:
        pytest.skip("needs Chromium")

    def run(hits, steps):
        path = tmp_path / "report.html"
        hits.write(path)
        script = f"{DRIVER}{steps}; document.body.dataset.seen = JSON.stringify(seen);"
        allowed = f"script-src 'sha256-{b64encode(sha256(script.encode()).digest()).decode()}'"
        text = path.read_text("utf-8").replace("script-src", allowed, 1)
        path.write_text(text.replace("</body>", f"<script>{script}</script>"), "utf-8")
        command = [BROWSER, "--headless", "--no-sandbox", f"--user-data-dir={tmp_path / 'profile'}"]
        command += ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
        done = subprocess.run(
            [*command, "--dump-dom", path.as_uri()], capture_output=True, timeout=120, check=True
        )
        return json.loads(html.unescape(re.search('data-seen="(.*?)"', done.stdout.decode())[1]))

    return run


def test_sorting_filtering_and_drawing(make_database, browse):
    long = "ACDEFGHIKLMNPQRSTVWY" * 10
    database = make_database([PROTEIN, "GG" + PROTEIN.replace("Y", "W"), long], ["a", "b", "c"])
    hits = database.match({"short": "TAYIAKQR", "long": long, "less": long[:190]}, k=1)
    seen = browse(
        hits,
        """
        const names = () => texts("tr.hit td:nth-child(-n+2)").join(" ");
        press("E-value"); seen.push(names());
        press("E-value"); seen.push(names());
        enter("filter", "SHORT"); seen.push(names());
        all("tr.hit")[0].click(); seen.push(texts("pre")[0].split("\\n").slice(1));
        enter("errors", "0"); seen.push(names());
        press("Proteins"); seen.push(all(".bar").map((bar) => [bar.style.left, bar.style.width]));
        """,
    )
    assert seen == [
        "long c less c short a short b",
        "short b short a less c long c",
        "short b short a",
        [
            "peptide            TAYIAKQR",
            "                   || |||||",
            "protein       ggmk TAWIAKQR qisfvk",
        ],
        "short a",
        [["12.5%", "50%"]],
    ]


def test_hostile_text_is_inert(make_database, browse):
    database = make_database([PROTEIN], [f"<b>p</b> {HOSTILE}"])
    hits = database.match({HOSTILE: "TAYIAKQR", f"{HOSTILE}2": "WWWWWW"}, unmatched=True)
    seen = browse(
        hits,
        """
        all("tr.hit")[0].click();
        seen.push(texts("tr.hit td")[0], texts("h2"), texts("#unmatched p"));
        seen.push(all("img").length, all("script").length, document.title.slice(0, 9));
        """,
    )
    assert seen == [HOSTILE, ["<b>p</b>"], [f"{HOSTILE}2"], 0, 3, "Adrasteia"]


def test_the_page_says_what_it_left_out(make_database, browse, monkeypatch):
    monkeypatch.setattr(page, "MAX_HITS", 150)
    monkeypatch.setattr(page, "MAX_RESIDUES", 10 * len(PROTEIN))
    hits = make_database([PROTEIN] * 400).match(["WWWW", "TAYIAKQR"], by="peptide", unmatched=True)
    steps = 'press("Next"); seen.push(...texts("#notes li, #status"), all("tr.hit").length)'
    left_out, sequences, status, rows = browse(hits, steps)
    assert "first 150 hits" in left_out and "leaves out 250 hits" in left_out
    assert "first 10 proteins" in sequences
    assert (status, rows) == ("101\u2013150 of 150 hits", 50)


def test_no_hits_give_advice_and_nothing_is_loaded(make_database, tmp_path):
    make_database([PROTEIN]).match(["GAYIAKQR"]).write(tmp_path / "report.html")
    text = (tmp_path / "report.html").read_text("utf-8")
    assert "Try -k 1" in text
    assert "default-src 'none'" in text
    assert not re.search(r"https?:|src=|@import|url\(", text)

"""The manual's examples run, its links lead somewhere, and its reference is whole."""

import gzip
import re
import shlex
import shutil
from pathlib import Path
from typing import get_args

import pytest

import adrasteia
from adrasteia.cli.match import match
from adrasteia.pipeline.options import Options
from adrasteia.store.catalog import EXAMPLE_FASTA

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.fixture
def users_folder(tmp_path, monkeypatch):
    """The files that the examples name, made from the example database."""
    monkeypatch.chdir(tmp_path)
    for name in "sprot.fasta", "trembl.fasta", "human.fasta":
        Path(name).write_bytes(gzip.decompress(EXAMPLE_FASTA.read_bytes()))
    shutil.copy(EXAMPLE_FASTA, "trembl.fasta.gz")
    Path("contaminants.fasta").write_text(">keratin\nMSRQFSSRSGYRSGGGFSSGSAGIINYQRR\n")
    Path("long.fasta").write_text(">casein\nRFFVAPFPEVFGKEKVNELSKDIGSESTEDQAMEDIKQMEAESISSSEEIV\n")
    Path("peptides.tsv").write_text("Sequence\tScore\nFFVAPFPEVFGK\t90\nNLVPMVATV\t41\n")
    adrasteia.build_index("human.fasta", "screen")
    adrasteia.build_index("sprot.fasta")


@pytest.mark.parametrize(
    "page", [p for p in PAGES if {"sh", "python"} & dict(blocks(p)).keys()], ids=lambda p: p.name
)
def test_the_examples_run(page, users_folder, cli):
    for language, text in blocks(page):
        if language == "python":
            exec(text, {})
        for line in text.splitlines() if language == "sh" else ():
            program, *words = shlex.split(line, comments=True)
            assert program == "adrasteia"
            if "--ncbi" in words and not shutil.which("blastp"):
                continue
            result = cli(*words)
            assert result.code == 0, (line, result.err)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_fences(page):
    assert all(language for language, _ in blocks(page))  # so no example escapes the test above
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_the_reference_names_every_option_and_public_name():
    commands, python = ((ROOT / "docs" / n).read_text() for n in ("reference.md", "python.md"))
    flags = [get_args(kind)[1] for kind in match.__annotations__.values() if kind is not None]
    names = [*(name for flag in flags for name in flag.names.split()), *Options._fields]
    assert [name for name in names if f"`{name}" not in commands] == []
    assert [name for name in adrasteia.__all__ if f"`{name}" not in python] == []

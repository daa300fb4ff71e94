"""Seeded random input: the readers agree with plain references, or refuse it in one line."""

import io
import os
import random
import re

import numpy as np
import pytest
from inputs_support import COMPRESSORS, pairs, records, reference_records
from test_header_fields import CASES
from test_peptide_notation import CERTAIN, NOTICED
from test_peptide_tables import FORMATS, PROGRAMS, TABLE, as_parquet

from adrasteia._native import lists as native_lists
from adrasteia._native import residues
from adrasteia.errors import AdrasteiaError, DataError
from adrasteia.inputs import streams
from adrasteia.inputs.fasta import read_proteins
from adrasteia.inputs.headers import parse_headers
from adrasteia.inputs.notation import read_notation
from adrasteia.inputs.peptides import parse_peptides, read_peptides
from adrasteia.strings import Strings

pytestmark = pytest.mark.sanitize

ROUNDS = int(os.environ.get("ADRASTEIA_FUZZ_ROUNDS", "600"))
RESIDUES = "ACDEFGHIKLMNPQRSTVWY"
SYMBOLS = "\n\r\t ,;\"'>#*+-._|/\\=:?^@[](){}<0129\0\x01\x1aéß\ufeff\u00a0²٣"
SEARCHABLE = re.compile(r"[A-Z]+|[A-Z][1-9][0-9]*(, [A-Z][1-9][0-9]*)*")


@pytest.fixture
def rng():
    return random.Random(1)


@pytest.fixture
def feed(monkeypatch, rng):
    """Put bytes on standard input, to be read in chunks of a random size."""

    def put(content, sizes=(7, 16, 33, 1 << 20)):
        monkeypatch.setattr(streams, "CHUNK_BYTES", rng.choice(sizes))
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))

    return put


def letters(rng, most, least=0):
    return "".join(rng.choices(RESIDUES, k=rng.randint(least, most)))


def mutated(rng, text, symbols=SYMBOLS):
    for _ in range(rng.randint(0, 4)):
        at, other = rng.randint(0, len(text)), rng.randint(0, len(text))
        new = rng.choice([text[:0], rng.choice(symbols), text[other : other + rng.randint(1, 9)]])
        text = text[:at] + new + text[at + rng.choice([0, 0, 1, 5]) :]
    return text


def mutated_bytes(rng, content):
    return mutated(rng, content, [bytes([value]) for value in range(256)])


def outcome(read, *arguments, **options):
    try:
        entries = read(*arguments, **options)
    except AdrasteiaError as error:
        assert str(error).isprintable()
        return str(error)
    columns = [entries.names, entries.errors, entries.groups, *entries.carried.values()]
    assert all(len(column) == len(entries.sequences) for column in columns if column is not None)
    assert all(SEARCHABLE.fullmatch(sequence) for sequence in entries.sequences.tolist())
    assert all(notice.isprintable() for notice in entries.notices)
    return pairs(entries), entries.notices


def test_fasta_agrees_with_the_reference(rng, feed):
    loaded = 0
    for _ in range(ROUNDS):
        text = "".join(
            f">p{number} {letters(rng, 20)}\n{letters(rng, 40)}\n{letters(rng, 40).lower()}\n"
            for number in range(rng.randint(1, 5))
        ).replace("\n", rng.choice(["\n", "\r\n", "\r"]))
        text = text[:8] + mutated(rng, text[8:], "\n\r\t >#;***1-@[`{\x1a")
        everything = reference_records(text) or []
        expected = [record for record in everything if record[1]]
        size = rng.choice([1, 50, 1000])
        feed(text.encode())
        if not expected:
            with pytest.raises(DataError):
                list(read_proteins(["-"], size))
            continue
        batches = list(read_proteins(["-"], size))
        assert records(batches) == expected
        assert sum(batch.empty for batch in batches) == len(everything) - len(expected)
        for batch in batches:
            assert batch.counts.tolist() == np.bincount(batch.residues, minlength=32).tolist()
            lengths = np.diff(batch.starts) - 1
            assert lengths[:-1].sum() < size and (lengths.sum() >= size or batch is batches[-1])
        loaded += 1
    assert ROUNDS / 4 < loaded < ROUNDS


def test_damaged_fasta_loads_soundly_or_is_refused(rng, feed):
    text = ">a é\nMKTAYIAKQRQISFVKMKTAYIAKQRQISFVK\n>b\nMKV*\n"
    packed = [pack(text.encode()) for pack in COMPRESSORS.values()]
    for _ in range(ROUNDS):
        feed(mutated_bytes(rng, rng.choice([*packed, *[text.encode(), text.encode("utf-16")] * 5])))
        try:
            for batch in read_proteins(["-"], 20):
                assert batch.residues.max() <= 27 and batch.starts[-1] == len(batch.residues)
                batch.headers.data.tobytes().decode()
        except DataError as error:
            assert str(error).isprintable()


def test_header_fields_are_parts_of_the_header(rng):
    headers = [
        mutated(rng, rng.choice(list(CASES)))[: rng.randint(0, 300)] for _ in range(ROUNDS * 9)
    ]
    together = vars(parse_headers(Strings.of(headers)))
    for index, header in enumerate(headers):
        data = np.array(list(header.encode()), np.uint8)  # alone, so that ASan sees an overrun
        alone = vars(parse_headers(Strings(data, np.array([0, len(data)]))))
        assert all(alone[name][0] == together[name][index] for name in alone)
        assert all(alone[name][0] in header for name in alone if name != "taxon")
        title = header.strip("".join(map(chr, range(33))))
        assert alone["protein"][0] == re.split("[ \t\x01]", title)[0]


def test_decorations_never_change_the_residues(rng):
    marks = ["[+15.995]", "(ox)", "(UniMod:35)", "[Phospho (STY)]", "+0.984", "[170]", *[""] * 9]
    wrappings = ["{}", "K.{}.R", "-.n[43]{}.-", "_{}_", "_{}_.2", "[Acetyl]-{}/2", "H-{}-OH"]
    for _ in range(ROUNDS):
        peptide = letters(rng, 25, least=1)
        written = rng.choice(wrappings).format("".join(r + rng.choice(marks) for r in peptide))
        assert read_notation(written, 25) == ([peptide], [written], set())
        assert outcome(parse_peptides, [written]) == ([(written, peptide)], [])


def test_damaged_notation_is_read_soundly_or_refused(rng):
    samples = [*CERTAIN, *NOTICED, "R377, Q408, Q432", "MKV+LAC"]
    found = [
        outcome(parse_peptides, [mutated(rng, rng.choice(samples))]) for _ in range(ROUNDS * 9)
    ]
    assert {type(result) for result in found} == {str, tuple}


def test_the_notation_shortcut_agrees_with_the_full_reader(rng):
    answered = 0
    for _ in range(ROUNDS * 20):
        written = mutated(rng, rng.choice(CERTAIN), "[]()[]()+-._?n1a")
        data = np.array(list(written.encode()), np.uint8)
        if found := Strings(*residues.extract(data, np.array([0, len(data)]), 12))[0]:
            assert read_notation(written, 12) == ([found], [written], set())
            answered += 1
    assert answered > ROUNDS


def test_fast_paths_agree_with_the_general_one(rng, feed, monkeypatch):
    def no_answers(data, offsets, max_length):
        return data[:0], np.zeros_like(offsets)

    for _ in range(ROUNDS):
        words = [rng.choice([str, str, str.lower])(letters(rng, 40)) for _ in range(9)]
        shape = rng.choice(["{1}\n", "{1},", "{1}\r\n", ">n{0}\n{1}\n", ">n{0} x\n{1}\n{1}\n"])
        text = "".join(shape.format(*item) for item in enumerate(words))
        content = rng.choice([text, mutated(rng, text)]).encode()
        options = {"skip_invalid": rng.random() < 0.5, "max_length": rng.choice([35, 4096])}
        size = rng.choice([64, 1 << 20])
        feed(content, [size])
        fast = outcome(read_peptides, "-", **options)
        with monkeypatch.context() as patch:
            patch.setattr(native_lists, "split_list", lambda *_: None)
            patch.setattr(native_lists, "split_fasta", lambda *_: None)
            patch.setattr(residues, "are_plain", lambda *_: False)
            patch.setattr(residues, "extract", no_answers)
            feed(content, [size])
            assert outcome(read_peptides, "-", **options) == fast


def test_chunk_edges_change_neither_peptides_nor_line_numbers(rng, feed):
    for _ in range(ROUNDS // 2):
        words = [letters(rng, 12, least=5) + "K1K" * (rng.random() < 0.05) for _ in range(20)]
        start, shape = rng.choice([("", "{}\n"), ("", ">n\n{}\n"), ("a,peptide\n", '"x\ny",{}\n')])
        text = start + "".join(map(shape.format, words))
        content = text.replace("\n", rng.choice(["\n", "\r\n", "\r"])).encode()
        feed(content, [1 << 20])
        whole = outcome(read_peptides, "-")
        feed(content, range(5, 40))
        assert outcome(read_peptides, "-") == whole


def test_damaged_tables_are_read_soundly_or_refused(rng, feed):
    tables = [[line.split("|") for line in table.split("\n")] for table in PROGRAMS]
    texts = [FORMATS[name](rows) for rows in tables for name in FORMATS if name != "xlsx"]
    texts += [text.replace("\t", "  ") for text in texts if "\t" in text]
    binary = [FORMATS["xlsx"](tables[0]), as_parquet(TABLE)]
    kinds = set()
    for _ in range(ROUNDS * 2):
        content = mutated(rng, rng.choice(texts)).encode()
        feed(mutated_bytes(rng, rng.choice(binary)) if rng.random() < 0.1 else content)
        options = {"carry": rng.random() < 0.5, "column": rng.choice([None, None, "2", "Peptide"])}
        kinds.add(type(outcome(read_peptides, "-", skip_invalid=rng.random() < 0.5, **options)))
    assert kinds == {str, tuple}

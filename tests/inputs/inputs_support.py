"""Helpers for the tests of the readers, and a plain FASTA reader to hold the fast one to."""

import bz2
import gzip
import io
import lzma
import re
import struct
import zipfile
import zlib

from xopen import xopen

from adrasteia.alphabet import spell
from adrasteia.inputs.fasta import read_proteins
from adrasteia.inputs.peptides import read_peptides

PROTEIN = "MKTAYIAKQRQISFVK"
PEPTIDE = "TAYIAKQR"
OTHER = "QISFVK"


def saved(folder, content, name="input"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def records(batches):
    found = []
    for batch in batches:
        letters = spell(batch.residues).tobytes().decode()
        assert letters.endswith("-")
        bounds = zip(batch.starts[:-1], batch.starts[1:] - 1, strict=True)
        found += zip(batch.headers.tolist(), (letters[a:b] for a, b in bounds), strict=True)
    return found


def proteins(folder, content):
    return records(read_proteins([saved(folder, content)], 1000))


def peptides(folder, content, **options):
    return read_peptides(saved(folder, content), **options)


def pairs(entries):
    return list(zip(entries.names.tolist(), entries.sequences.tolist(), strict=True))


def reference_records(text):
    """Every record of ASCII FASTA, empty ones included; None if the text must be refused."""
    found = []
    for line in re.split(r"\r\n|\r|\n", text):
        line = line.lstrip(" \t\f\v\x1a")
        if line.startswith(">"):
            found.append([line[1:].strip("".join(map(chr, range(33)))), ""])
        elif line and line[0] not in "#;":
            letters = re.sub(r"[ \t\f\v\x1a]", "", line)
            if not found or not re.fullmatch(r"[A-Za-z*]*", letters):
                return None
            found[-1][1] += letters.upper()
    return [(header, sequence.rstrip("*")) for header, sequence in found]


def bgzf_block(data):
    packer = zlib.compressobj(wbits=-15)
    body = packer.compress(data) + packer.flush()
    header = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0" + struct.pack("<H", len(body) + 25)
    return header + body + struct.pack("<II", zlib.crc32(data), len(data))


def bgzf(data):
    return b"".join(map(bgzf_block, (data[:9], data[9:], b"")))


def zstd(data):
    target = io.BytesIO()
    with xopen(target, "wb", format="zst", threads=0) as file:
        file.write(data)
    return target.getvalue()


def zipped(data):
    target = io.BytesIO()
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("folder/content", data)
    return target.getvalue()


COMPRESSORS = {
    "gzip": gzip.compress,
    "gzip twice": lambda data: gzip.compress(gzip.compress(data)),
    "gzip in two members": lambda data: gzip.compress(data[:7]) + gzip.compress(data[7:]),
    "bgzf": bgzf,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zstd": zstd,
    "zstd in two frames": lambda data: zstd(data[:7]) + zstd(data[7:]),
    "zip": zipped,
}

# Ways to save a text that must not change what it means.
SAVINGS = {
    **{name: lambda text, pack=pack: pack(text.encode()) for name, pack in COMPRESSORS.items()},
    **{
        encoding: lambda text, encoding=encoding: text.encode(encoding)
        for encoding in (
            "utf-8",
            "utf-8-sig",
            "utf-16",
            "utf-16-le",
            "utf-16-be",
            "utf-32",
            "cp1252",
        )
    },
    "gzip of utf-16": lambda text: gzip.compress(text.encode("utf-16")),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "mixed line ends": lambda text: text.replace("\n", "\r", 1).replace("\n", "\r\n", 1),
    "no final newline": lambda text: text.rstrip("\n"),
    "blank lines": lambda text: "\n \n" + text.replace("\n", "\n\n"),
    "trailing spaces": lambda text: text.replace("\n", "  \n"),
    "comments": lambda text: "# made today\n" + text + "# the end, at last\n",
    "ctrl-z": lambda text: text + "\x1a",
}


def endless(start, filler, most):
    """A standard input that never ends, and fails the test if more than `most` bytes are read."""

    class Endless(io.RawIOBase):
        given = 0

        def readable(self):
            return True

        def readinto(self, buffer):
            data = (b"" if self.given else start) + filler * (min(len(buffer), 4096) // len(filler))
            data = (data or filler)[: len(buffer)]
            buffer[: len(data)] = data
            self.given += len(data)
            assert self.given <= most
            return len(data)

    return io.TextIOWrapper(io.BufferedReader(Endless()))

"""Seeded databases, and ways to read and damage an index."""

import json
import random
import zlib

import numpy as np

from adrasteia.alphabet import STANDARD
from adrasteia.store.scheme import Scheme

SMALL = Scheme(width=64)  # keeps tests with many shards quick


def random_records(seed, count, longest=200, letters=STANDARD):
    rng = random.Random(seed)
    return [
        (
            f"s{seed}p{number} protein é{number}",
            "MEL" + "".join(rng.choices(letters, k=rng.randint(0, longest))).rstrip("*"),
        )
        for number in range(count)
    ]


def fasta_text(records):
    return "".join(f">{header}\n{sequence}\n" for header, sequence in records)


def write_fasta(path, records):
    path.write_bytes(fasta_text(records).encode())
    return path


def records_of(store):
    everything = np.arange(store.proteins)
    headers, sequences = store.headers(everything), store.sequences(everything)
    return list(zip(headers.tolist(), sequences.tolist(), strict=True))


def read_fields(folder):
    return json.loads((folder / "manifest.json").read_text())


def write_fields(folder, fields):
    """Write a manifest whose checksum is right, whatever it says."""
    head = {key: fields[key] for key in ("format", "version")}
    body = json.dumps({k: v for k, v in fields.items() if k not in (*head, "crc32")})[1:]
    first_line = json.dumps({**head, "crc32": zlib.crc32(body.encode())})[:-1]
    (folder / "manifest.json").write_text(f"{first_line},\n{body}")


def strays(folder):
    """The files in an index's folder that its manifest does not list."""
    listed = {"manifest.json", *(shard["file"] for shard in read_fields(folder)["shards"])}
    return {path.name for path in folder.iterdir()} - listed

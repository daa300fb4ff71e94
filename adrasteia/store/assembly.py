"""From a batch of FASTA records to a shard in memory."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import xxhash

from adrasteia._native import signing
from adrasteia.inputs.records import Proteins
from adrasteia.store.census import SHORT, Census
from adrasteia.store.layout import Shape, pack
from adrasteia.store.scheme import Scheme
from adrasteia.store.shard import PADDING, Shard
from adrasteia.strings import Strings

DEFAULT_SHARD_SIZE = 32_000_000


def take_census(batch: Proteins) -> Census:
    lengths = np.diff(batch.starts) - 1
    return Census(batch.counts, np.bincount(lengths[lengths < SHORT], minlength=SHORT), batch.empty)


def assemble(batch: Proteins, label: str) -> Shard:
    """A shard with no slices yet."""
    padding = np.zeros(PADDING, np.uint8)
    text = np.concatenate([padding, batch.residues[: batch.starts[-1]], padding])
    starts = (batch.starts + PADDING).astype(np.uint32)
    offsets = batch.headers.offsets
    headers = Strings(batch.headers.data[offsets[0] : offsets[-1]], offsets - offsets[0])
    return Shard(label, 0, text, starts, headers, signing.find_ambiguous(text), None)


def sign(shard: Shard, scheme: Scheme) -> Shard:
    return replace(shard, slices=signing.sign(shard.text, scheme), scheme=scheme)


def recipe(unsigned: Shard, scheme: Scheme) -> str:
    """A digest of all that decides a shard's file, known before the shard is signed."""
    figures = [scheme.width, scheme.bits_per_piece, scheme.block, scheme.overlap]
    figures += [sum(1 << size for size in scheme.pieces), *Shape.of(unsigned)]
    digest = xxhash.xxh3_128(np.array(figures, np.int64).tobytes())
    for part in pack(unsigned):
        digest.update(part)
    return digest.hexdigest()


def checksum(parts: Iterable[memoryview]) -> str:
    digest = xxhash.xxh3_64()
    for part in parts:
        digest.update(part)
    return digest.hexdigest()

import gzip
import os
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from store_helpers import SMALL, fasta_text, random_records, records_of, strays, write_fasta

from adrasteia.errors import DataError, UsageError
from adrasteia.store.build import build
from adrasteia.store.folder import locked
from adrasteia.store.places import index_root
from adrasteia.store.sources import Source
from adrasteia.store.spread import Job, Part, split, write_part
from adrasteia.store.verify import verify_index

RECORDS = [(f"{header} a>b", sequence) for header, sequence in random_records(1, 1500, 600)]


@pytest.fixture
def fasta(tmp_path):
    return write_fasta(tmp_path / "db.fasta", RECORDS)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_parts_are_whole_records(tmp_path, line_end):
    records = [*RECORDS[:500], ("giant", "MEL" * 70_000), *RECORDS[500:]]
    data = fasta_text(records).replace("\n", line_end).encode()
    (tmp_path / "db.fa").write_bytes(data)
    parts = [data[p.start : p.stop] for p in split([Source.of(tmp_path / "db.fa")], 1000)]
    assert len(parts) > 5
    assert b"".join(parts) == data
    assert all(part.startswith(b">") and part.endswith(line_end.encode()) for part in parts)


def test_a_cluster_builds_the_same_database_though_a_worker_dies(fasta, tmp_path, dask_cluster):
    more = random_records(2, 50)
    packed = tmp_path / "more.fa.gz"
    packed.write_bytes(gzip.compress(fasta_text(more).encode()))
    options = {"scheme": SMALL, "shard_size": 1500, "cluster": dask_cluster.address}
    with ThreadPoolExecutor() as pool:
        building = pool.submit(build, [fasta, packed], **options)
        while not building.done() and not list(index_root().glob("db/*.shard")):
            time.sleep(0.002)
        assert not building.done()
        dask_cluster.workers[0].kill()
    store, alone = building.result(), build([fasta, packed], "alone")
    assert records_of(store) == RECORDS + more
    assert np.array_equal(store.counts, alone.counts)
    assert np.array_equal(store.short_lengths, alone.short_lengths)
    assert not strays(store.paths[0])
    verify_index(store.paths[0])

    write_fasta(fasta, [*RECORDS, ("bad", "MK7")])
    with pytest.raises(DataError, match=r"db\.fasta from byte [\d,]+ on, line \d+: '7'"):
        build([fasta], **options)
    assert verify_index(store.paths[0]).census.proteins == store.proteins


def test_a_local_cluster(cli, fasta):
    result = cli("index", fasta, "--cluster", "local", "--threads", 2, "--shard-size", 20_000)
    assert result.code == 0
    assert "1,500 proteins" in result.err


def test_input_that_cannot_be_split(tmp_path):
    text = fasta_text(RECORDS[:9])
    for content in gzip.compress(text.encode()), text.encode("utf-16"):
        (tmp_path / "db.fa").write_bytes(content)
        with pytest.raises(UsageError, match="cannot be split"):
            build([tmp_path / "db.fa"], cluster="local")
    with pytest.raises(UsageError, match="cannot read a pipe"):
        build(["-"], cluster="local")
    assert os.listdir(index_root()) == []


def test_a_worker_that_sees_other_files(fasta):
    source = Source.of(fasta)
    job, part = Job(index_root() / "db", SMALL, 1000, ()), Part(source, 0, source.size)
    with pytest.raises(DataError, match=r"cannot see .*indexes/db"):
        write_part(job, part)
    with locked(job.folder):
        write_fasta(fasta, RECORDS[:1])
        with pytest.raises(DataError, match="sees another version"):
            write_part(job, part)
        fasta.unlink()
        with pytest.raises(DataError, match=r"cannot see .*db\.fasta"):
            write_part(job, part)

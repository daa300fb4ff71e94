"""Searches on a real scheduler and two workers, on loopback."""

import random
import time

import pytest
from reference import random_text

import adrasteia
from adrasteia import DataError, UsageError, cluster


@pytest.fixture
def search(make_database, tmp_path):
    rng = random.Random(8)
    database = make_database([random_text(rng, 300) for _ in range(1500)], shard_size=50_000)
    peptides = [random_text(rng, 7) for _ in range(60)]

    def table(**options):
        database.match(peptides, 2, **options).write(tmp_path / "hits.tsv")
        return (tmp_path / "hits.tsv").read_bytes()

    table.database = database
    return table


def test_a_cluster_gives_the_same_bytes(search, dask_cluster):
    for options in {}, {"best": True}, {"top": 9, "matrix": "PAM30"}, {"min_peptides": 2}:
        alone = search(**options)
        assert alone.count(b"\n") > 9
        assert search(cluster=dask_cluster.address, **options) == alone


def test_a_local_cluster(search):
    assert search(cluster="local", threads=2) == search()


def test_a_killed_worker_loses_no_hit_and_repeats_none(search, dask_cluster):
    killed_at = []

    def kill_once(share):
        if not killed_at:
            dask_cluster.workers[0].kill()
            killed_at.append(share)

    assert search(cluster=dask_cluster.address, progress=kill_once) == search()
    assert killed_at[0] < 0.1


def test_a_lost_scheduler_is_an_error(search, dask_cluster):
    with pytest.raises(DataError, match="scheduler"):
        search(cluster=dask_cluster.address, progress=lambda _: dask_cluster.scheduler.kill())


def submit_once_closed(client):
    for _ in range(600):
        client.submit(abs, -1, pure=False)
        time.sleep(0.05)


@pytest.mark.parametrize("call", [lambda client: client.nthreads(), submit_once_closed])
def test_any_call_reports_a_lost_scheduler(dask_cluster, monkeypatch, call):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 2)
    with (
        pytest.raises(DataError, match="scheduler was lost"),
        cluster.connect(dask_cluster.address) as client,
    ):
        dask_cluster.scheduler.kill()
        dask_cluster.scheduler.wait()
        call(client)


def test_only_a_closed_connection_counts_as_a_loss(dask_cluster):
    from distributed.comm.core import CommClosedError

    # A request can fail before the client has noticed that its scheduler is gone.
    with (
        pytest.raises(DataError, match="scheduler was lost"),
        cluster.connect(dask_cluster.address),
    ):
        raise CommClosedError
    with pytest.raises(FileNotFoundError), cluster.connect(dask_cluster.address) as client:
        cluster.result_of(client, client.submit(open, "missing"))


def test_an_unreachable_scheduler(search, free_port):
    with pytest.raises(DataError, match="no Dask scheduler answered"):
        search(cluster=f"tcp://127.0.0.1:{free_port}")


def test_workers_that_cannot_see_the_index(search, dask_cluster):
    folder = search.database.store.paths[0]
    folder.rename(folder.with_name("elsewhere"))  # this process keeps its maps
    with pytest.raises(DataError, match=r"cannot see the index.*shared file system"):
        search(cluster=dask_cluster.address)


def test_a_cluster_needs_an_index():
    with pytest.raises(UsageError, match="adrasteia index"):
        adrasteia.open_database("example").match(["TAYIAKQR"], cluster="local")

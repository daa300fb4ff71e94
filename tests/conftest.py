import itertools
import os
import socket
import subprocess
import sys
from types import SimpleNamespace

import pytest
from reference import write_fasta

import adrasteia
from adrasteia import machine


@pytest.fixture(autouse=True)
def private_indexes(tmp_path, monkeypatch):
    """Keep every test away from the user's own indexes."""
    monkeypatch.setenv("ADRASTEIA_INDEXES", str(tmp_path / "indexes"))


@pytest.fixture(params=machine.available_paths())
def cpu_path(request, monkeypatch):
    monkeypatch.setenv("ADRASTEIA_SIMD", request.param)
    return request.param


@pytest.fixture
def cli(capfd):
    """Run the command in this process; give its exit code, standard output and standard error."""
    from adrasteia.cli.app import run

    def call(*arguments):
        capfd.readouterr()
        code = run([str(argument) for argument in arguments])
        out, err = capfd.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return call


@pytest.fixture
def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture
def dask_cluster(tmp_path, free_port):
    """A real `dask scheduler` and two `dask worker` processes on loopback."""
    import distributed

    address = f"tcp://127.0.0.1:{free_port}"

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1"]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        environment = {**os.environ, "DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
        quiet = subprocess.DEVNULL
        return subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=quiet, stderr=quiet)

    scheduler = start("scheduler", "--port", str(free_port))
    workers = [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
    try:
        with distributed.Client(address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield SimpleNamespace(address=address, scheduler=scheduler, workers=workers)
    finally:
        for process in (*workers, scheduler):
            process.kill()
            process.wait()


@pytest.fixture
def make_database(tmp_path):
    """Index proteins, which are named p0, p1, ... unless headers are given."""
    numbers = itertools.count()

    def make(proteins, headers=None, **options):
        fasta = write_fasta(tmp_path / f"db{next(numbers)}.fasta", proteins, headers)
        return adrasteia.build_index(fasta, **options)

    return make

"""A throwaway PostgreSQL cluster on loopback, for tests of any part."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pytest

from pgedb import Warehouse
from pgedb.db import renewal

ADMIN = "pgedb_admin"
OWNER = "pgedb_owner"


class Cluster:
    def __init__(self, programs, port, password):
        self.programs, self.port, self.password = programs, port, password
        self._numbers = count(1)

    def url(self, database, user=OWNER):
        return f"postgresql://{user}:{self.password}@127.0.0.1:{self.port}/{database}"

    def administer(self, *statements):
        import psycopg

        with psycopg.connect(self.url("postgres", ADMIN), autocommit=True) as connection:
            for statement in statements:
                connection.execute(statement)

    def new_database(self, copy_of="template1"):
        """The URL of a new database, by default empty. Its owner is no superuser, as on a managed server."""
        name = f"warehouse_{next(self._numbers)}"
        self.administer(f"create database {name} owner {OWNER} template {copy_of.rpartition('/')[2]}")
        return self.url(name)

    def new_login(self, url, member_of=None):
        """The same database's URL for a new role."""
        name = f"analyst_{next(self._numbers)}"
        membership = f"in role {member_of}" if member_of else ""
        self.administer(f"create role {name} login password '{self.password}' {membership}")
        return self.url(url.rpartition("/")[2], name)


def _unavailable(reason):
    if os.environ.get("PGEDB_REQUIRE_POSTGRES"):
        pytest.fail(f"PGEDB_REQUIRE_POSTGRES is set, but {reason}")
    pytest.skip(reason)


def _find_programs():
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3]))
    found = debian[-1] if debian else shutil.which("initdb")
    if not found:
        _unavailable("PostgreSQL's server is not installed")
    try:
        import psycopg  # noqa: F401
    except ImportError:
        _unavailable("the extra `postgres` is not installed")
    return Path(found).resolve().parent


def _free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _memory():
    """A folder in memory, if there is room: deleting the tests' databases from a disk can take 20 s."""
    folder = Path("/dev/shm")
    return folder if folder.is_dir() and shutil.disk_usage(folder).free > 4e9 else None


@contextmanager
def running_cluster(durable=False):
    programs, port, password = _find_programs(), _free_port(), f"secret-{secrets.token_hex(8)}"
    # Not pytest's folder, which only its owner can enter: the server refuses to run as root.
    with tempfile.TemporaryDirectory(prefix="pgedb-postgres-", dir=None if durable else _memory()) as folder:
        as_root = os.name == "posix" and os.geteuid() == 0
        if as_root:
            shutil.chown(folder, "postgres")
        Path(folder, "password").write_text(password)

        def call(program, *arguments):
            user = ["runuser", "-u", "postgres", "--"] if as_root else []
            command = [*user, programs / program, "--pgdata=data", *arguments]
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
            assert done.returncode == 0, done.stdout + done.stderr

        login = [f"--username={ADMIN}", "--pwfile=password", "--auth=scram-sha-256"]
        call("initdb", *login, "--encoding=UTF8", "--locale=C", "--no-sync")
        settings = f"-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories="
        if not durable:
            settings += " -c fsync=off -c full_page_writes=off -c autovacuum=off"
        call("pg_ctl", "start", "--wait", "--log=log", f"--options={settings}")
        try:
            cluster = Cluster(programs, port, password)
            cluster.administer(f"create role {OWNER} login createrole password '{password}'")
            yield cluster
        finally:
            call("pg_ctl", "stop", "--mode=immediate")


@pytest.fixture(scope="session")
def postgres_cluster():
    with running_cluster() as cluster:
        yield cluster


@pytest.fixture(scope="session")
def empty_url(postgres_cluster):
    """A warehouse without rounds. Copying it is much quicker than creating one."""
    url = postgres_cluster.new_database()
    with Warehouse(url).transaction(create=True):
        return url


@pytest.fixture
def postgres_url(postgres_cluster, empty_url):
    """A warehouse of the test's own, without rounds."""
    return postgres_cluster.new_database(copy_of=empty_url)


@pytest.fixture
def blank_url(postgres_cluster):
    """A database with no tables."""
    return postgres_cluster.new_database()


@pytest.fixture
def unstored(monkeypatch):
    """Writes leave their rounds to be computed live, as another client's do. Storing one takes seconds."""
    monkeypatch.setattr(renewal, "_renew", lambda *_: None)

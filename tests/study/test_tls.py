"""A Dask cluster on loopback that requires encryption, with certificates made here."""

import subprocess

import dask
import pytest
from distributed import LocalCluster, Security

import relief_routing as rr
from relief_routing.study.engines.connection import connected
from tests.needs import program

TLS = "distributed.comm.tls"


def configuration(folder):
    """One certificate that signs itself serves as the authority and for every role."""
    key, cert = str(folder / "key.pem"), str(folder / "cert.pem")
    words = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -days 1"
    command = [program("openssl"), *words.split(), "-keyout", key, "-out", cert]
    subprocess.run(command, check=True, capture_output=True)
    roles = {f"{TLS}.{r}": {"key": key, "cert": cert} for r in ("client", "scheduler", "worker")}
    return {"distributed.comm.require-encryption": True, f"{TLS}.ca-file": cert, **roles}


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with (
        dask.config.set(configuration(tmp_path_factory.mktemp("tls"))),
        LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            processes=False,
            protocol="tls://",
            host="127.0.0.1",
            security=Security(),
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
        ) as cluster,
    ):
        yield cluster.scheduler_address


@pytest.mark.parametrize("scheme", ["tls://", ""])
def test_a_study_runs_from_dasks_own_configuration(address, write_study, scheme):
    scheduler = scheme + address.removeprefix("tls://")
    results = rr.batch(write_study("vehicles = 1"), out="out", scheduler=scheduler, formats="json")
    assert results["makespan_s"].tolist() == pytest.approx([2300], abs=0.5)


def test_an_address_without_encryption_is_corrected(address):
    with pytest.raises(rr.InputError, match=f"requires encryption.* as {address}"):
        connected(address.replace("tls", "tcp"))


@pytest.mark.parametrize("file", [None, "missing.pem", __file__])
def test_a_certificate_that_cannot_be_used_is_named_as_the_cause(address, file):
    with dask.config.set({f"{TLS}.client.cert": file}), pytest.raises(rr.InputError) as error:
        connected(address)
    assert error.value.message.code == "tls_files_unusable"


def test_another_authority_is_not_taken_for_a_missing_scheduler(address, tmp_path):
    with dask.config.set(configuration(tmp_path)), pytest.raises(rr.ServiceError) as error:
        connected(address)
    assert error.value.message.code == "scheduler_refused_tls"

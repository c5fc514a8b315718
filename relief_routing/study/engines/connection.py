"""Connect to a Dask scheduler, with TLS if its address or Dask's own configuration asks for it."""

import ssl

import dask
from distributed import Client, Security
from distributed.comm.core import FatalCommClosedError

from relief_routing.errors import InputError, ServiceError
from relief_routing.messages import Message
from relief_routing.progress import report

_ENCRYPTED = ("tls://", "wss://")


def connected(address: str) -> Client:
    """A client of our own. An address with no scheme gets the one that the configuration needs."""
    address, must_encrypt = address.strip(), dask.config.get("distributed.comm.require-encryption")
    if must_encrypt and "://" not in address:
        address = f"tls://{address}"
    if address.startswith(_ENCRYPTED):
        _check_certificates()
    elif must_encrypt and address.startswith(("tcp://", "ws://")):
        raise InputError(
            Message(
                "scheduler_not_encrypted",
                "Dask's configuration requires encryption, so give {@scheduler} as {address}.",
                address=f"tls://{address.partition('://')[2]}",
            )
        )
    report(
        Message(
            "connecting", "Connecting to the scheduler. If there is none, it takes a while to tell"
        )
    )
    try:
        return Client(address, set_as_default=False)  # type: ignore[no-untyped-call]
    except (ValueError, TypeError) as error:
        raise InputError(
            Message(
                "bad_scheduler_address",
                "{@scheduler} {address!r} can't be used ({cause}). Write it like {example}.",
                address=address,
                cause=error,
                example="tls://host:8786" if must_encrypt else "tcp://host:8786",
            )
        ) from error
    except OSError as error:
        raise ServiceError(_unanswered(address, error)) from error


def _check_certificates() -> None:
    """Dask would report a missing file as it does a missing scheduler."""
    if dask.config.get("distributed.client.security-loader", None):
        return
    try:
        security = Security()  # type: ignore[no-untyped-call]
        if security.get_connection_args("client")["ssl_context"]:  # type: ignore[no-untyped-call]
            return
        cause: object = Message("tls_files_not_set", "none is set")
    except (OSError, ValueError) as error:
        cause = error
    raise InputError(
        Message(
            "tls_files_unusable",
            "The certificates for TLS can't be used ({cause}). In Dask's configuration, under "
            "distributed.comm.tls, set ca-file, client.cert and client.key to their files.",
            cause=cause,
        )
    )


def _unanswered(address: str, error: OSError) -> Message:
    if isinstance(error, FatalCommClosedError | ssl.SSLError):
        return Message(
            "scheduler_refused_tls",
            "No encrypted connection could be made to {address} ({cause}). Check that the "
            "scheduler uses TLS, and that one authority signed its certificate and yours.",
            address=address,
            cause=error.__cause__ or error,
        )
    return Message(
        "scheduler_absent",
        "No Dask scheduler answers at {address}. Start one with `dask scheduler`, and check the "
        "address that it prints, with its tcp:// or tls://. Without {@scheduler} the study runs "
        "on this machine.",
        address=address,
    )

"""Running the explorer on a socket."""

import errno
import os
import socket

import uvicorn
from fastapi import FastAPI

from perigame.errors import InputError

USUAL_PORT = 8642


def listen(host: str, port: int | None) -> socket.socket:
    """A listening socket. With no `port`: the usual one, or any free one if that is taken."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, USUAL_PORT if port is None else port), family=family)
    except (OSError, TypeError, ValueError) as error:
        code = getattr(error, "errno", None)
        if code != errno.EADDRINUSE:
            cause = os.strerror(code) if code and code > 0 else "no such address"
            raise InputError(f"cannot listen on {host!r}, port {port or 'any'}: {cause}") from None
        if port is None:
            return listen(host, 0)
        raise InputError(f"--port: {port} is in use; choose another, or 0 for any") from None
    # Connections inherit this. Without it an answer's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address(listener: socket.socket) -> str:
    """Where a browser on this machine finds `listener`."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://{f'[{host}]' if ':' in host else host}:{port}/"


def server(app: FastAPI) -> uvicorn.Server:
    """A quiet server for `app`. Start it with ``run([listener])``."""
    config = uvicorn.Config(
        app,
        lifespan="off",
        ws="none",
        log_level="warning",
        proxy_headers=False,
        server_header=False,
        timeout_keep_alive=60,
    )
    return uvicorn.Server(config)

"""``perigame serve``."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from perigame.cli.output import JsonFlag, note, print_json, say
from perigame.errors import InputError, require
from perigame.files.text import located


def serve(
    file: Annotated[
        Path | None, Argument(metavar="SCENARIO", help="A scenario to open, JSON or YAML.")
    ] = None,
    port: Annotated[
        int | None,
        Option(min=0, max=65535, metavar="P", help="Default: 8642 if it is free. 0 takes any."),
    ] = None,
    host: Annotated[
        str, Option(metavar="ADDRESS", help="Listen here. 0.0.0.0 lets other machines in.")
    ] = "127.0.0.1",
    as_json: JsonFlag = False,
) -> None:
    """Explore games in your browser."""
    for module in ("fastapi", "uvicorn"):
        require(module, "web", "The explorer")
    from perigame.files.scenarios import load_with_site
    from perigame.web.app import create_app
    from perigame.web.guards import is_loopback
    from perigame.web.server import address, listen, server

    if not host.strip():  # To a socket, that means every address.
        raise InputError("--host: is empty; give an address, such as 127.0.0.1")
    scenario, site = load_with_site(file) if file else (None, None)
    with located(str(file or "")):
        app = create_app(scenario, site, host)
    with listen(host, port) as listener, suppress(KeyboardInterrupt):
        if not is_loopback(host):
            note("note: anyone who can reach this machine can use the explorer: it has no login.")
        if as_json:
            print_json({"url": address(listener)})
        else:
            say(f"The explorer is at {address(listener)} (Ctrl-C stops it).")
        sys.stdout.flush()
        server(app).run([listener])

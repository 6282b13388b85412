"""What stands between the network and the explorer's routes.

Any page that the user visits can send requests to a port on their machine. `Host` shows a foreign
name that was pointed at this machine, and `Origin` and `Sec-Fetch-Site` show a foreign page.
"""

import ipaddress
import re

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from perigame.files.text import MB
from perigame.web.limits import MAX_PENDING

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d{1,5})?")
_HEADERS = [
    (
        b"content-security-policy",
        b"default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; "
        b"frame-ancestors 'none'",
    ),
    (b"cross-origin-resource-policy", b"same-origin"),
    (b"x-content-type-options", b"nosniff"),
    (b"cache-control", b"no-store"),
]


def is_loopback(host: str) -> bool:
    """Whether `host`, a name or an address, can only mean this machine."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _is_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True


class Guards:
    """Middleware for a server that listens on `host`."""

    def __init__(self, app: ASGIApp, host: str) -> None:
        self._app = app
        self._host = host.lower()
        self._pending = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_HEADERS]
            await send(message)

        if refusal := self._refusal(scope):
            status, cause = refusal
            await JSONResponse({"error": cause}, status)(scope, receive, send_with_headers)
            return
        work = scope["method"] == "POST"
        self._pending += work
        try:
            await self._app(scope, receive, send_with_headers)
        finally:
            self._pending -= work

    def _refusal(self, scope: Scope) -> tuple[int, str] | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        if not self._is_ours(host):
            return 403, "this Host is not the explorer's; use the address that it printed"
        opens_page = scope["method"] == "GET" and scope["path"] == "/"  # Anyone may link to it.
        foreign_site = headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        foreign_origin = headers.get("origin", f"http://{host}").lower() != f"http://{host}"
        if foreign_origin or (foreign_site and not opens_page):
            return 403, "requests from other sites are refused"
        if scope["method"] == "POST" and self._pending >= MAX_PENDING:
            return 503, "the explorer is busy; try again in a moment"
        return None

    def _is_ours(self, header: str) -> bool:
        """Any port will do, so that a forwarded one works. An address cannot be re-pointed."""
        if not (match := _HOST.fullmatch(header)):
            return False
        name = match[1] or match[2]
        shared = not is_loopback(self._host)
        return is_loopback(name) or (shared and (name == self._host or _is_address(name)))


async def read_body(request: Request, kind: str, limit: int) -> bytes:
    """A body of the media type `kind`, which no plain form can send, of at most `limit` bytes."""
    if request.headers.get("content-type", "").partition(";")[0].strip().lower() != kind:
        raise HTTPException(415, f"the request's Content-Type must be {kind}")
    too_large = HTTPException(413, f"the request is larger than the limit of {limit / MB:g} MB")
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > limit:
                raise too_large
    except ClientDisconnect:
        raise HTTPException(400, "the request was cut short") from None
    return bytes(body)

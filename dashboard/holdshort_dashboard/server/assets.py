"""What the browser fetches by address: our static files, and bulk data that a rerun should not resend."""

import hashlib
import secrets
import weakref
from pathlib import Path

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

STATIC = Path(__file__).parents[1] / "static"
STATIC_URL = f"/holdshort/static-{secrets.token_hex(4)}"  # new at each start, so never stale in a cache


class Blob:
    """Bytes that the browser can fetch from `url` for as long as this object lives."""

    def __init__(self, content: bytes) -> None:
        self.content = content
        self.name = hashlib.sha256(content).hexdigest()[:32]
        # Equal blobs share a name, so that the browser fetches them once, and either can answer for it.
        self._twins = _blobs.setdefault(self.name, weakref.WeakSet())
        self._twins.add(self)

    @property
    def url(self) -> str:
        return f"/holdshort/data/{self.name}"


_blobs: weakref.WeakValueDictionary[str, weakref.WeakSet[Blob]] = weakref.WeakValueDictionary()


async def _send_blob(request: Request) -> Response:
    for blob in list(_blobs.get(request.path_params["name"], ())):
        headers = {
            "Cache-Control": "no-store",
            "Content-Encoding": "identity",
        }  # gzip costs more than it saves
        return Response(blob.content, media_type="application/octet-stream", headers=headers)
    return Response(status_code=404)


ROUTES = [Mount(STATIC_URL, StaticFiles(directory=STATIC)), Route("/holdshort/data/{name}", _send_blob)]

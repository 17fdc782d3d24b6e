"""The ASGI application."""

import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st
from starlette.middleware import Middleware

from holdshort_dashboard.server.assets import ROUTES
from holdshort_dashboard.server.visitor_cookie import VisitorCookie
from holdshort_dashboard.widgets.errors import show_error

_COLLECTING = "runner.postScriptGC"


def create_app(on_start: Callable[[], None] = lambda: None) -> Any:
    return st.App(
        Path(__file__).with_name("script.py"),
        routes=ROUTES,
        middleware=[Middleware(VisitorCookie)],
        lifespan=partial(_lifespan, on_start),
        on_script_error=show_error,
    )


@asynccontextmanager
async def _lifespan(on_start: Callable[[], None], _: Any) -> AsyncIterator[None]:
    from holdshort_dashboard.state.keeping import KEEPER
    from holdshort_dashboard.state.visitors import preload
    from holdshort_dashboard.work.pool import POOL

    on_start()
    _spare_collections()
    POOL.warm_up()
    threading.Thread(target=preload, daemon=True).start()
    try:
        yield
    finally:
        POOL.close()
        KEEPER.write_pending()


def _spare_collections() -> None:
    """A full collection after every click costs more than the click.

    Streamlit does not document the switch, so it is used only if it is there.
    """
    with suppress(AttributeError):
        if _COLLECTING in st.config.get_config_options():
            st.config.set_option(_COLLECTING, False)

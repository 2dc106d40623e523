"""The web server around the page. It is the same whether `verifcore-dashboard` or `streamlit run` starts it."""

import gc
import os
import sys
import tomllib
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from importlib.resources import files
from typing import Any

from dashboard import guards, turns
from dashboard.serving import SERVED_VARIABLE, check_sessions, keep_upload_addresses, served_path
from dashboard.warming import warm_up
from verifcore.base.internals import changed
from verifcore.errors import InputError, require


def prepare(path: str | None, started: Callable[[], object], *, hosted: bool) -> dict[str, Any]:
    """Confine this process, and return the arguments of `st.App`. Streamlit's options may not be read yet."""
    from starlette.middleware import Middleware

    if path and not os.path.exists(path):
        raise InputError("{name} does not exist. Give a case file or a folder.", name=path)
    gc.set_threshold(20_000)  # Imports and runs make many objects and little garbage.
    os.environ[SERVED_VARIABLE] = os.path.realpath(path) if path else ""
    # Pages use no cluster, yet xarray would import Dask if it is installed, at a fifth of the start's time.
    if "xarray" not in sys.modules:  # Or it may have seen Dask already, and count on it.
        sys.modules["dask"] = None  # type: ignore[assignment]
    guards.guard(served_path(), hosted=hosted)
    keep_upload_addresses()
    check_sessions()
    turns.send_in_batches()
    routes = [_plotly_route()]
    warm_up()

    @asynccontextmanager
    async def lifespan(_app: object) -> AsyncIterator[None]:
        guards.tidy_when_stopped()
        started()
        yield

    return {"routes": routes, "middleware": [Middleware(turns.noting_sends)], "lifespan": lifespan}


def for_streamlit_run(arguments: list[str]) -> dict[str, Any]:
    try:
        _check_options()
        if len(arguments) > 1:
            raise InputError("Give one case file or folder, not {given}.", given=arguments)
        return prepare(arguments[0] if arguments else os.environ.get(SERVED_VARIABLE), announce, hosted=True)
    except InputError as error:
        raise SystemExit(f"verifcore: {error}") from None


def stated_options() -> dict[str, Any]:
    """Those of config.toml, by their dotted names."""
    options = tomllib.loads((files("dashboard") / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    while table := next((name for name, value in options.items() if isinstance(value, dict)), None):
        options.update({f"{table}.{name}": value for name, value in options.pop(table).items()})
    return options


def _check_options() -> None:
    """`streamlit run` goes on without an option that it no longer knows."""
    from streamlit import get_option

    for name in stated_options():
        try:
            get_option(name)
        except RuntimeError as error:
            raise changed(f"streamlit:{name}") from error


def announce() -> str:
    """Print where the server is, and return that address."""
    from streamlit import get_option

    host, port = get_option("server.address"), get_option("server.port")
    local = "localhost" if host in (None, "", "0.0.0.0", "::") else host
    scheme = "https" if get_option("server.sslCertFile") else "http"
    base = get_option("server.baseUrlPath").strip("/")
    address = f"{scheme}://{f'[{local}]' if ':' in local else local}:{port}/{base}".rstrip("/")
    print(f"verifcore is at {address}  (Ctrl+C stops it)", flush=True)
    if host not in guards.LOOPBACK:
        print(f"Others reach it at this machine's address, port {port}. There is no login.", flush=True)
    return address


def _plotly_route() -> Any:
    """Plotly's library from its Python package, so that the page needs no internet."""
    from starlette.responses import FileResponse
    from starlette.routing import Route

    library = files(require("plotly", "dashboard")) / "package_data" / "plotly.min.js"
    if not library.is_file():
        raise changed("plotly:package_data/plotly.min.js")
    keep = {"Cache-Control": "max-age=86400"}
    return Route(
        "/{base_url_path:path}plotly.min.js",
        lambda _request: FileResponse(str(library), headers=keep, media_type="text/javascript"),
    )

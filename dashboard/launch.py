"""The `verifcore-dashboard` command."""

import argparse
import socket
import sys
import webbrowser
from contextlib import suppress
from pathlib import Path
from threading import Thread

from dashboard import server
from dashboard.guards import LOOPBACK
from dashboard.serving import leave_options_unwatched
from verifcore.errors import InputError, require

_FIRST_PORT = 8501
# Otherwise a web page could reach a private server, from its own origin or through a host name of its own.
_PRIVATE = {"server.allowedHosts": list(LOOPBACK), "server.enableCORS": True, "server.corsAllowedOrigins": []}


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="verifcore-dashboard", description="See how good a rain forecast was, in a browser."
    )
    parser.add_argument(
        "path", nargs="?", metavar="CASE.toml | FOLDER", help="a case file, or a folder of cases and data"
    )
    parser.add_argument(
        "--port", type=int, metavar="N", help=f"default: the first free one from {_FIRST_PORT}"
    )
    parser.add_argument(
        "--host",
        default=LOOPBACK[0],
        metavar="H",
        help="0.0.0.0 serves a class (default: this machine only)",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    arguments = parser.parse_args(argv)
    try:
        _serve(arguments)
    except InputError as error:
        print(f"verifcore-dashboard: {error}", file=sys.stderr)
        return 2
    return 0


def _serve(arguments: argparse.Namespace) -> None:
    host, port = arguments.host, _free_port(arguments.host, arguments.port)
    streamlit = require("streamlit", "dashboard")
    local = "localhost" if host in ("0.0.0.0", "::") else host
    options = server.stated_options() | {
        "server.address": host,
        "server.port": port,
        "browser.serverAddress": local,
    }
    if host in LOOPBACK:
        options |= _PRIVATE

    def started() -> None:
        address = server.announce()
        if not arguments.no_browser:
            Thread(target=webbrowser.open, args=[address], daemon=True).start()

    app = streamlit.App(
        Path(__file__).with_name("app.py"), **server.prepare(arguments.path, started, hosted=False)
    )
    leave_options_unwatched()
    with suppress(KeyboardInterrupt):
        app.run(config=options)


def _free_port(host: str, asked: int | None) -> int:
    for port in [asked] if asked is not None else range(_FIRST_PORT, _FIRST_PORT + 100):
        try:
            with socket.create_server(
                (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
            ) as probe:
                return probe.getsockname()[1]
        except (OSError, OverflowError):
            continue
    raise InputError(
        "Cannot listen on {host}, port {port}. Choose another port, and a host address that this machine has.",
        host=host,
        port=asked or _FIRST_PORT,
    )


if __name__ == "__main__":
    raise SystemExit(main())

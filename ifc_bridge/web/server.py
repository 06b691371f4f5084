"""Start the service, and stop it in order."""

import argparse
import os
import signal
import socket
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from types import FrameType

import uvicorn

from design.model.errors import InputError
from ifc_bridge import jobs
from ifc_bridge.web.app import application
from ifc_bridge.web.data import DataFolder
from ifc_bridge.web.guard import is_loopback
from ifc_bridge.web.log import log, start_logging
from ifc_bridge.web.service import Rules, Service
from ifc_bridge.web.store import Store
from ifc_bridge.web.tokens import HOW_TO_MAKE, Tokens, read_tokens


def serve(options: argparse.Namespace) -> None:
    """Returns after Ctrl-C or SIGTERM."""
    tokens, rules = Tokens(read_tokens(options.tokens) if options.tokens else ()), _rules(options)
    if not is_loopback(options.host) and not tokens.required:
        raise InputError(
            f"--host {options.host}: other computers could reach the server, so it needs --tokens FILE, "
            f"with a token on each line; {HOW_TO_MAKE}"
        )
    with ExitStack() as stack:
        data = DataFolder(options.data or Path.home() / ".ifc-bridge")
        stack.callback(data.release)
        store = stack.enter_context(closing(Store(data.database)))
        listener = stack.enter_context(_listening(options.host, options.port))
        start_logging()
        cluster = stack.enter_context(jobs.Cluster(options.scheduler)) if options.scheduler else None
        service = Service(data, store, rules, cluster)
        server = http_server(service, tokens)
        service.start()
        stack.callback(service.stop)
        # uvicorn raises the signal again once it has stopped, and the jobs are then still to be put back.
        for name in ("SIGTERM", "SIGBREAK"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            _announce(options, listener.getsockname()[1], data.path)
            server.run([listener])
    log.info("stopped")


def http_server(service: Service, tokens: Tokens) -> uvicorn.Server:
    config = uvicorn.Config(
        application(service, tokens),
        http="h11",
        ws="none",
        lifespan="off",
        log_config=None,
        access_log=False,  # it would hold each URL
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=5,
    )

    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: FrameType | None) -> None:
            service.expect_stop()
            super().handle_exit(sig, frame)

    return Server(config)


def _rules(options: argparse.Namespace) -> Rules:
    limits = jobs.Limits(options.time_limit, int(options.memory_limit * 1e6))
    workers = options.workers or (None if options.scheduler else jobs.usual_workers())
    return Rules(workers, limits, int(options.upload_limit * 1e6), options.queue_limit, options.keep_days * 86400)


def _listening(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:  # the second for a name that cannot be encoded
        why = os.strerror(code) if (code := getattr(error, "errno", None)) and code > 0 else "no such address"
        raise InputError(f"cannot listen on {host}, port {port} ({why}); give another --port or --host") from None


def _announce(options: argparse.Namespace, port: int, data: Path) -> None:
    host = {"0.0.0.0": "127.0.0.1", "": "127.0.0.1", "::": "::1"}.get(options.host, options.host)
    lines = [
        f"Open http://{f'[{host}]' if ':' in host else host}:{port}/ in a browser. Ctrl-C stops the server.",
        f"Jobs are kept in {data} for {options.keep_days:g} days. Uploads may be up to {options.upload_limit:g} MB.",
    ]
    if not is_loopback(options.host):
        lines.append("Other computers can connect, and tokens and models travel unencrypted: put a TLS proxy in front.")
    print("\n".join(lines), flush=True)

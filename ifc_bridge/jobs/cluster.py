"""Jobs on a Dask cluster. Inputs and results travel through the scheduler, so no disk is shared."""

import asyncio
import logging
import re
import threading
import time
import uuid
import warnings
import zlib
from collections import deque
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from dataclasses import asdict
from typing import Any, Self

from design.model.errors import InputError
from ifc_bridge.jobs import remote
from ifc_bridge.jobs.failures import failed
from ifc_bridge.jobs.parcel import Parcel
from ifc_bridge.jobs.process import GLANCE, Files
from ifc_bridge.jobs.program import identity
from ifc_bridge.jobs.task import Limits, Outcome, Progress

_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[0-9a-fA-F:]+\]):(?P<port>[0-9]{1,5})")
INSTALL = 'install it with pip install "ifc-bridge[cluster]"'


class Cluster:
    """A connection to a scheduler, for any number of threads. It is made again after the scheduler has been away."""

    def __init__(self, address: str, timeout: float = 10.0) -> None:
        """Raises `InputError` where Dask is absent, the scheduler does not answer, or a worker is another version."""
        if not (found := _ADDRESS.fullmatch(address)) or int(found["port"]) > 65535:
            raise InputError(f"--scheduler {address}: give a host and a port, as in tcp://192.168.1.10:8786")
        self.address, self._timeout, self._program = address, timeout, identity()
        self._topic, self._lock = f"ifc-bridge-{uuid.uuid4().hex}", threading.Lock()
        self._news: dict[str, deque[list]] = {}
        self._client = self._connect()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=self._timeout)

    @property
    def is_connected(self) -> bool:
        return self._client.status == "running"

    def slots(self) -> int:
        """How many jobs the workers can run at once, just now."""
        try:
            return sum(self._client.nthreads().values()) if self.is_connected else 0
        except (OSError, CancelledError):
            return 0

    def run(
        self, parcel: Parcel, limits: Limits, progress: Progress, is_cancelled: Callable[[], bool]
    ) -> tuple[Outcome, Files]:
        from distributed import KilledWorker

        inputs = {place: remote.packed(path.read_bytes()) for place, path in parcel.files.items()}
        try:
            while not is_cancelled():
                answer = self._attempt((parcel.order, inputs, asdict(limits)), progress, is_cancelled)
                # A worker that is shutting down cancels its job, which then goes to another.
                if answer and (outcome := Outcome.model_validate_json(answer[0])).failure != "cancelled":
                    return outcome, {name: zlib.decompress(content) for name, content in answer[1].items()}
            return failed("cancelled"), {}
        except KilledWorker:
            return failed("cluster", "every worker that took it died; see the workers' logs"), {}
        except InputError as error:  # on connecting again. Its addresses are not for every user
            problem = "its scheduler does not answer, or the cluster has another version of ifc-bridge"
            return failed("cluster", problem, trace=str(error)), {}
        except (OSError, CancelledError):
            return failed("cluster", "the connection to its scheduler was lost"), {}
        except Exception as error:  # Dask hands on whatever a worker raises, as for a module that it lacks
            problem = "a worker could not start it; check that all have the same ifc-bridge and Dask"
            return failed("cluster", problem, details=repr(error), trace=type(error).__name__), {}

    def _attempt(self, job: tuple, progress: Progress, is_cancelled: Callable[[], bool]) -> tuple[str, Files] | None:
        with self._lock:
            if not self.is_connected and not is_cancelled():
                self.close()
                self._client = self._connect()
            client, key = self._client, f"ifc-bridge-{uuid.uuid4().hex}"
        if is_cancelled():
            return None

        def wait_until(is_done: Callable[[], bool]) -> bool:
            while not is_cancelled():
                was_done = is_done()
                while news:
                    progress(*news.popleft())
                if client.status != "running":
                    raise ConnectionError(f"the scheduler at {self.address} went away")
                if was_done:
                    return True
                time.sleep(GLANCE)
            return False

        async def fetch() -> tuple[str, Files]:
            return await client.gather(future, direct=False, asynchronous=True)

        with ExitStack() as stack:
            news = self._news[key] = deque()
            stack.callback(self._news.pop, key)
            # The inputs go within the task. Scattered, they would be lost with the worker that held them.
            future = client.submit(remote.work, self._program, key.encode(), self._topic, *job, key=key)
            stack.callback(future.release)
            if not wait_until(future.done):
                return None
            # If the worker dies with the results, fetching them lasts a whole run more, and must yield to cancelling.
            answer = asyncio.run_coroutine_threadsafe(fetch(), client.loop.asyncio_loop)
            stack.callback(answer.cancel)
            return answer.result() if wait_until(answer.done) else None

    def _heard(self, event: tuple[float, list]) -> None:
        key, *step = event[1]
        if (news := self._news.get(key)) is not None:
            news.append(step)

    def _connect(self) -> Any:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(f"--scheduler needs Dask; {INSTALL}") from None
        warnings.filterwarnings("ignore", "Sending large graph", UserWarning)
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # the outcomes say it, without tracebacks
        place = f"--scheduler {self.address}"
        try:
            client = Client(self.address, timeout=self._timeout, set_as_default=False)
        except OSError:
            raise InputError(f"{place}: no Dask scheduler answers there; start one, or check the address") from None
        except (ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"{place}: Dask cannot connect ({error}); check its configuration") from None
        try:
            self._vet(client, place)
            client.subscribe_topic(self._topic, self._heard)
        except BaseException:
            client.close()
            raise
        return client

    def _vet(self, client: Any, place: str) -> None:
        """The scheduler unpacks each task, so it needs the program too. A worker that joins later vets itself."""
        try:
            found = {"the scheduler": client.run_on_scheduler(identity)}
        except Exception:  # whatever its unpickling raises
            found = {"the scheduler": None}
        else:
            found |= {f"the worker {at}": own for at, own in client.run(identity, on_error="return").items()}
        for where, own in found.items():
            if own != self._program and not isinstance(own, OSError):  # that worker has just gone
                theirs = own if isinstance(own, str) else "no ifc-bridge, or an older one"
                raise InputError(f"{place}: {remote.mismatch(where, theirs, self._program)}")

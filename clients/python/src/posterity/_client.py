"""A client of a running service. It sends jobs and data, and never a Python function."""

from __future__ import annotations

import base64
import functools
import http.client
import json
import os
import random
import time
import urllib.error
import urllib.request
import uuid
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from ._errors import InvalidJob, PosterityError, ServiceError
from ._priors import plain_priors
from ._progress import Bar
from ._result import Result
from ._values import plain, plain_data

_TRANSIENT = (429, 502, 503, 504)
# Well above the longest that a request asks the service to wait.
_TIMEOUT_SECONDS = 120
_ROUTES = {"draws.csv": "draws?format=csv", "arviz.json": "draws?format=arviz", "report.html": "report"}
# A generator of its own, so that a retry does not move the user's.
_jitter = random.Random()


def _path(kind: str, name: str) -> str:
    return f"/v1/{kind}/{quote(name, safe='')}"


def _query(fields: Mapping[str, Any]) -> str:
    return "?" + urlencode({name: value for name, value in fields.items() if value is not None})


def _refusal(error: urllib.error.HTTPError) -> ServiceError:
    try:
        problem = json.load(error)
        message = problem["detail"]
    except (ValueError, KeyError, TypeError, OSError, http.client.HTTPException):
        problem, message = None, f"The service answered {error.code}."
    if error.code == 401:
        message += " Give the Client a key, or set POSTERITY_API_KEY."
    return ServiceError(message, error.code, problem)


class Client:
    """`url` and `key` default to POSTERITY_URL and POSTERITY_API_KEY.

    While the service is away or busy, a request is tried again for `retry_seconds`. That never makes a second job.
    """

    def __init__(self, url: str | None = None, key: str | None = None, retry_seconds: float = 60) -> None:
        self.url = (url or os.environ.get("POSTERITY_URL") or "http://127.0.0.1:8080").rstrip("/")
        if not self.url.startswith(("http://", "https://")):
            raise PosterityError(f"The service's address is {self.url!r}. Start it with http:// or https://.")
        self.retry_seconds = retry_seconds
        self._key = (key or os.environ.get("POSTERITY_API_KEY") or "").strip()

    def fit(self, job: Mapping[str, Any] | None = None, *, progress: bool | None = None, **fields: Any) -> Result:
        """Submits a job and waits for its result. An interrupt cancels it, and gives the result so far."""
        return self._finish(self.submit(job, **fields)["id"], progress)

    def predict(self, fit: str | Result, *, progress: bool | None = None, **request: Any) -> Result:
        """Simulates from the posterior of a job on the service."""
        body = plain({**request, "job": fit.id if isinstance(fit, Result) else fit}, "")
        if body["job"] is None:
            raise InvalidJob("That fit is not on the service. Call its own predict.")
        return self._finish(self._submit("/v1/predictions", body, None)["id"], progress)

    def submit(self, job: Mapping[str, Any] | None = None, *, idempotency_key: str | None = None, **fields: Any) -> Any:
        """Gives the job's status at once. With your own `idempotency_key`, a restart of your program is safe too."""
        body = {**(job or {}), **fields}
        if "prior" in body:
            body["prior"] = plain_priors(body["prior"])
        if isinstance(body.get("data"), (str, os.PathLike)):
            body["dataset"] = self.upload_dataset(body.pop("data"))["id"]
        elif "data" in body:
            body["data"] = plain_data(body["data"])
        return self._submit("/v1/jobs", plain(body, ""), idempotency_key)

    def status(self, id: str) -> Any:
        return self._json("GET", _path("jobs", id))

    def wait(self, id: str, *, timeout: float | None = None, progress: bool | None = None) -> Any:
        """The job's last status, however it ends. After `timeout` seconds raises TimeoutError, and the job goes on."""
        started, bar = time.monotonic(), Bar(progress)
        try:
            while not (status := self._json("GET", _path("jobs", id), headers={"Prefer": "wait=1"}))["finishedAt"]:
                bar.show(status["progress"])
                if timeout is not None and time.monotonic() - started > timeout:
                    raise TimeoutError(f"Job {id} is still {status['state']}. {status['notice'] or ''}".strip())
            return status
        finally:
            bar.clear()

    def result(self, id: str) -> Result:
        """Its draws and report are fetched when they are first used."""
        path = _path("jobs", id)
        read = functools.lru_cache(maxsize=None)(lambda file: self._send("GET", f"{path}/{_ROUTES[file]}"))
        result = Result(self._json("GET", f"{path}/result"), read, id)
        result._warn()
        return result

    def cancel(self, id: str) -> Any:
        return self._json("POST", _path("jobs", id) + "/cancel", {})

    def delete(self, id: str) -> None:
        self._send("DELETE", _path("jobs", id))

    def jobs(self, *, state: str | None = None, label: str | None = None) -> Iterator[Any]:
        """The status of each of your jobs, newest first."""
        cursor = None
        while True:
            page = self._json("GET", "/v1/jobs" + _query({"state": state, "label": label, "cursor": cursor}))
            yield from page["jobs"]
            if (cursor := page["nextCursor"]) is None:
                return

    def upload_dataset(self, data: Any, **options: Any) -> Any:
        """Uploads a table file by its path, or an array or a data frame. The reply's `id` is for a job's `dataset`."""
        is_file = isinstance(data, (str, os.PathLike))
        body = Path(data).read_bytes() if is_file else json.dumps(plain_data(data)).encode()
        headers = {"Content-Type": "application/octet-stream"}
        return json.loads(self._send("POST", "/v1/datasets" + _query(options), body, headers))

    def datasets(self) -> Any:
        return self._json("GET", "/v1/datasets")["datasets"]

    def delete_dataset(self, id: str) -> None:
        self._send("DELETE", _path("datasets", id))

    def upload_model(self, manifest: Mapping[str, Any], *, source: str | None = None, wasm: bytes | None = None) -> Any:
        """Uploads AssemblyScript or WebAssembly, which the service runs in its sandbox."""
        code = {"wasm": base64.b64encode(wasm).decode()} if wasm else {"source": source} if source else {}
        return self._json("POST", "/v1/models", plain({**manifest, **code}, ""))

    def models(self) -> Any:
        return self._json("GET", "/v1/models")["models"]

    def model(self, name: str) -> Any:
        return self._json("GET", _path("models", name))

    def delete_model(self, name: str) -> None:
        self._send("DELETE", _path("models", name))

    def access(self) -> Any:
        """Whether the service needs a key, and whether it takes this one."""
        return self._json("GET", "/v1/access")

    def _finish(self, id: str, progress: bool | None) -> Result:
        try:
            self.wait(id, progress=progress)
        except KeyboardInterrupt:
            self.cancel(id)
            if not self.wait(id, progress=False)["hasResult"]:
                raise
        return self.result(id)

    def _submit(self, path: str, body: Any, key: str | None) -> Any:
        return self._json("POST", path, body, {"Idempotency-Key": key or uuid.uuid4().hex})

    def _json(self, method: str, path: str, body: Any = None, headers: Mapping[str, str] | None = None) -> Any:
        if body is None:
            return json.loads(self._send(method, path, None, headers))
        headers = {**(headers or {}), "Content-Type": "application/json"}
        return json.loads(self._send(method, path, json.dumps(body).encode(), headers))

    def _send(self, method: str, path: str, body: bytes | None = None,
              headers: Mapping[str, str] | None = None) -> bytes:
        """Every request is safe to repeat: a submission has a key, and an upload is named by its content."""
        request = urllib.request.Request(self.url + path, body, dict(headers or {}), method=method)
        if self._key:
            request.add_unredirected_header("Authorization", f"Bearer {self._key}")
        left, pause = self.retry_seconds, 0.1
        while True:
            asked = ""
            try:
                with urllib.request.urlopen(request, timeout=_TIMEOUT_SECONDS) as reply:
                    return bytes(reply.read())
            except urllib.error.HTTPError as error:
                failure, asked = _refusal(error), error.headers.get("Retry-After", "")
            except (OSError, http.client.HTTPException) as error:
                failure = ServiceError(f"Cannot reach {self.url} ({error}). Check the address, and that it is running.")
            wait = max(float(asked) if asked.isdigit() else 0, pause * _jitter.uniform(0.5, 1.5))
            left, pause = left - wait, min(5, 2 * pause)
            if left < 0 or failure.status not in (None, *_TRANSIENT):
                raise failure
            time.sleep(wait)

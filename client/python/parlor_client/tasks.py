import time
from collections.abc import Callable
from typing import Any
from urllib.parse import quote

import httpx

from . import models
from .backoff import FAILURES, MAX_RETRIES, SILENCE_SECONDS, back_off
from .parlor_error import ParlorError, raise_for_error

TaskResult = models.GenerateTaskResult | models.ExtractTaskResult | models.AnalyzeTaskResult | models.PlanTaskResult

RESULT_CLASSES: dict[str, type[TaskResult]] = {
    "generate": models.GenerateTaskResult,
    "extract": models.ExtractTaskResult,
    "analyze": models.AnalyzeTaskResult,
    "plan": models.PlanTaskResult,
}

# With the pauses of back_off this is ten minutes, so that waiting survives an upgrade of the server.
MAX_TASK_RETRIES = 124
CANCELLED = {"code": "TASK_ALREADY_CANCELLED", "message": "The task was cancelled."}


def read_json(http: httpx.Client, path: str, max_retries: int) -> Any:
    failures = 0
    while True:
        try:
            response = http.get(path, timeout=SILENCE_SECONDS)
            raise_for_error(response)
            return response.json()
        except FAILURES as error:
            back_off(error, failures, max_retries)
            failures += 1


def wait_for_task(http: httpx.Client, task_id: str, on_progress: Callable[[models.Task], object] | None) -> TaskResult:
    path = f"/api/v1/tasks/{quote(task_id, safe='')}"
    # Retry only briefly until the server has answered once, because the address may be wrong.
    max_retries = MAX_RETRIES
    while True:
        task = models.Task.from_dict(read_json(http, f"{path}/status", max_retries))
        max_retries = MAX_TASK_RETRIES
        if on_progress:
            on_progress(task)
        if task.status == "completed":
            result = read_json(http, f"{path}/result", max_retries)
            return RESULT_CLASSES[result["type"]].from_dict(result)
        if task.retry_after is None:
            raise ParlorError(task.error.to_dict() if task.error else CANCELLED)
        time.sleep(task.retry_after)

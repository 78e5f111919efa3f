from collections.abc import Callable, Iterator
from typing import Any

from .backoff import SILENCE_SECONDS
from .client import AuthenticatedClient
from .events import RunEvent, follow_request, resuming
from .models import StreamRequest, Task
from .tasks import TaskResult, wait_for_task


class Parlor(AuthenticatedClient):
    """Pass it as `client` to any call in `parlor_client.api`."""

    def __init__(self, base_url: str, api_key: str, **options: Any) -> None:
        """`base_url` is the server's address without /api/v1. Options, such as `verify_ssl`, go to the base class."""
        super().__init__(base_url=base_url, token=api_key, **options)

    def stream(self, body: StreamRequest) -> Iterator[RunEvent]:
        """Starts a reply and yields its events, each once and without pings, up to `done` or `error`.

        A broken connection is resumed. A refused request raises a ParlorError, while a failed reply ends with an
        ErrorEvent. Leaving the loop stops reading, but not the run.
        """
        http = self.get_httpx_client()
        request = http.build_request("POST", "/api/v1/generate/stream", json=body.to_dict(), timeout=SILENCE_SECONDS)
        return resuming(http, request, None, bool(body.whole_words))

    def follow(self, run_id: str, *, whole_words: bool = False) -> Iterator[RunEvent]:
        """Like `stream`, for a run that has already started. Yields its events from the first."""
        http = self.get_httpx_client()
        return resuming(http, follow_request(http, run_id, whole_words), run_id, whole_words)

    def wait_for_task(self, task_id: str, *, on_progress: Callable[[Task], object] | None = None) -> TaskResult:
        """Polls as often as the server advises, and calls `on_progress` after each poll.

        Once the server has answered, an outage of up to ten minutes is tolerated. Raises a ParlorError if the task
        fails or is cancelled.
        """
        return wait_for_task(self.get_httpx_client(), task_id, on_progress)

from collections.abc import Iterator
from typing import Any, get_args
from urllib.parse import quote

import httpx
from httpx_sse import EventSource, ServerSentEvent

from . import models
from .backoff import FAILURES, SILENCE_SECONDS, back_off
from .parlor_error import raise_for_error

RunEvent = (
    models.StatusEvent
    | models.ChunkEvent
    | models.ReasoningEvent
    | models.ToolCallEvent
    | models.ToolResultEvent
    | models.ApprovalEvent
    | models.SourceEvent
    | models.WebSourceEvent
    | models.FileEvent
    | models.DocumentEvent
    | models.ReclassifyEvent
    | models.DoneEvent
    | models.ErrorEvent
)

EVENT_CLASSES = {event_class.__name__: event_class for event_class in get_args(RunEvent)}


def parse_event(data: dict[str, Any]) -> RunEvent | None:
    """Gives None for a ping, and for an event of a later release."""
    name = data["type"].title().replace("_", "") + "Event"
    return EVENT_CLASSES[name].from_dict(data) if name in EVENT_CLASSES else None


def read_events(http: httpx.Client, request: httpx.Request) -> Iterator[ServerSentEvent]:
    response = http.send(request, stream=True)
    try:
        raise_for_error(response)
        yield from EventSource(response).iter_sse()
    finally:
        response.close()


def follow_request(http: httpx.Client, run_id: str, whole_words: bool, last_event_id: str = "") -> httpx.Request:
    return http.build_request(
        "GET",
        f"/api/v1/runs/{quote(run_id, safe='')}/events",
        params={"wholeWords": whole_words},
        headers={"Last-Event-ID": last_event_id} if last_event_id else {},
        timeout=SILENCE_SECONDS,
    )


def resuming(http: httpx.Client, request: httpx.Request, run_id: str | None, whole_words: bool) -> Iterator[RunEvent]:
    """Yields the events that `request` answers with, and after a break those that followed."""
    last_event_id = ""
    failures = 0
    while True:
        try:
            for message in read_events(http, request):
                last_event_id = message.id or last_event_id
                failures = 0
                event = parse_event(message.json())
                if isinstance(event, models.StatusEvent):
                    run_id = event.run_id
                if event:
                    yield event
                if isinstance(event, models.DoneEvent | models.ErrorEvent):
                    return
            raise httpx.ReadError("The stream ended before the reply did.")
        except FAILURES as error:
            # Without a run id there is nothing to resume, and repeating the POST might start a second run.
            if run_id is None:
                raise
            back_off(error, failures)
            failures += 1
            request = follow_request(http, run_id, whole_words, last_event_id)

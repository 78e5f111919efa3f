"""A client for Parlor's API. The calls are in `parlor_client.api`, and their types in `parlor_client.models`."""

from .events import RunEvent
from .parlor import Parlor
from .parlor_error import ParlorError, unwrap
from .tasks import TaskResult
from .webhooks import WebhookEvent, WebhookVerificationError, verify_webhook

__all__ = [
    "Parlor",
    "ParlorError",
    "RunEvent",
    "TaskResult",
    "WebhookEvent",
    "WebhookVerificationError",
    "unwrap",
    "verify_webhook",
]

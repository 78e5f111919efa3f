from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from standardwebhooks.webhooks import Webhook, WebhookVerificationError

__all__ = ["WebhookEvent", "WebhookVerificationError", "verify_webhook"]


@dataclass(frozen=True)
class WebhookEvent:
    id: str
    """The same each time that this event is sent."""
    type: str
    timestamp: datetime
    data: dict[str, Any]


def verify_webhook(secret: str, body: bytes | str, headers: Mapping[str, str]) -> WebhookEvent:
    """Takes the body exactly as it arrived.

    Raises a WebhookVerificationError unless it was signed with `secret` in the last five minutes.
    """
    named = {name.lower(): value for name, value in headers.items()}
    event = Webhook(secret).verify(body, named)
    return WebhookEvent(named["webhook-id"], event["type"], datetime.fromisoformat(event["timestamp"]), event["data"])

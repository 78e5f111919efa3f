from typing import Any, TypeVar

import httpx

from .models import Error

Answer = TypeVar("Answer")


class ParlorError(Exception):
    """An error response from Parlor, or the error with which a task ended."""

    def __init__(self, error: dict[str, Any], status: int | None = None) -> None:
        super().__init__(error["message"])
        self.code: str = error["code"]
        self.details: dict[str, Any] = error.get("details", {})
        self.status = status
        """The HTTP status, where it is known."""


def raise_for_error(response: httpx.Response) -> None:
    """Raises a ParlorError for a status from 300, also if a proxy gave it with a page of its own."""
    if response.is_success:
        return
    error = {"code": "UNKNOWN", "message": f"The server answered {response.status_code}."}
    response.read()
    if response.headers.get("content-type", "").startswith("application/json"):
        error |= response.json()
    raise ParlorError(error, response.status_code)


def unwrap(answer: Answer | Error | None) -> Answer:
    """Takes what a generated call returned, and raises a ParlorError if that is an error."""
    if isinstance(answer, Error):
        raise ParlorError(answer.to_dict())
    return answer  # type: ignore[return-value]  # Only a call that answers nothing gives None.

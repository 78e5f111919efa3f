import time

import httpx

from .parlor_error import ParlorError

MAX_RETRIES = 8
FIRST_PAUSE_SECONDS = 0.25
LONGEST_PAUSE_SECONDS = 5.0

# The server pings every 15 s, so a longer silence is a dead connection.
SILENCE_SECONDS = 45

FAILURES = (httpx.TransportError, ParlorError)


def back_off(error: Exception, failures: int, max_retries: int = MAX_RETRIES) -> None:
    """Waits before another attempt. Raises `error` if the retries are used up or its status is below 500."""
    is_permanent = isinstance(error, ParlorError) and (error.status or 0) < 500
    if is_permanent or failures >= max_retries:
        raise error
    time.sleep(min(LONGEST_PAUSE_SECONDS, FIRST_PAUSE_SECONDS * 2**failures))

"""Does with the Python client what Driver.java does with Java's, and prints lines of JSON."""

import base64
import importlib
import json
import os
import re
import sys
from pathlib import Path
from typing import get_args, get_type_hints

import httpx
from parlor_client import Parlor, ParlorError, WebhookVerificationError, models, unwrap, verify_webhook
from parlor_client.api.files import download_file, get_file, upload_files
from parlor_client.types import File

parlor = Parlor(os.environ["PARLOR_URL"], os.environ["PARLOR_KEY"])


def show(value):
    print(json.dumps(value.to_dict() if hasattr(value, "to_dict") else value), flush=True)


def show_all(values):
    for value in values:
        show(value)


def file(path):
    with open(path, "rb") as opened:
        body = models.UploadFilesBody(file=File(payload=opened, file_name=Path(path).name))
        stored = unwrap(upload_files.sync(client=parlor, body=body)).items[0]
    content = unwrap(download_file.sync(stored.id, client=parlor)).payload.read()
    show([stored.name, base64.b64encode(content).decode()])
    unwrap(get_file.sync("none", client=parlor))


def verify(sent):
    try:
        event = verify_webhook(sent["secret"], sent["body"].encode(), sent["headers"])
        return [event.id, event.type, event.data]
    except WebhookVerificationError:
        return "refused"


def snake_case(name):
    return re.sub(r"(?<!^)(?=[A-Z])", "_", name.replace("AI", "Ai")).lower()


def round_trip(sample):
    call = importlib.import_module(f"parlor_client.api.{snake_case(sample['tag'])}.{snake_case(sample['operationId'])}")
    value = sample["value"]
    if not sample["isRequest"]:
        return call._parse_response(client=parlor, response=httpx.Response(200, json=value))
    body = get_type_hints(call.sync_detailed)["body"]
    for option in get_args(body) or [body]:
        try:
            return option.from_dict(value)
        except TypeError:
            continue
    return "No class takes it."


commands = {
    "stream": lambda body: show_all(parlor.stream(models.StreamRequest.from_dict(body))),
    "follow": lambda run_id: show_all(parlor.follow(run_id)),
    "wait": lambda task_id: show(parlor.wait_for_task(task_id, on_progress=lambda task: show(task.status))),
    "file": file,
    "webhooks": lambda all_sent: show_all(map(verify, all_sent)),
    "round-trip": lambda samples: show_all(map(round_trip, samples)),
}

try:
    commands[sys.argv[1]](json.load(sys.stdin))
except ParlorError as error:
    show({"thrown": error.code})

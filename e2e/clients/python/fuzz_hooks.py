"""Aims Schemathesis's requests at things that exist, and every address in them at the test's own service."""

import json
import os
import zlib

import schemathesis

IDS = json.loads(os.environ["FUZZ_IDS"])
SERVICE = os.environ["FUZZ_SERVICE"]
ADDRESS_FIELDS = {"url", "baseUrl"}


def tamed(value):
    if isinstance(value, list):
        return [tamed(item) for item in value]
    if not isinstance(value, dict):
        return value
    # An MCP server's command would be run.
    fields = {name: item for name, item in value.items() if name != "command"}
    return {
        name: SERVICE if name in ADDRESS_FIELDS and isinstance(item, str) else tamed(item)
        for name, item in fields.items()
    }


def uses_real_ids(case):
    """True for three requests in four, and the same for the same request."""
    return zlib.crc32(ascii([case.path_parameters, case.query, case.body]).encode()) % 4 > 0


@schemathesis.hook
def before_call(context, case, kwargs):
    case.body = tamed(case.body)
    kind = case.path.split("/")[3] if case.path.count("/") > 2 else ""
    # Without an address, a provider would get its maker's.
    if kind == "providers" and isinstance(case.body, dict):
        case.body.setdefault("baseUrl", SERVICE)
    if not uses_real_ids(case):
        return
    real = {"id": IDS.get(kind), "messageId": IDS["messageId"], "fileId": IDS["files"]}
    for name in case.path_parameters or {}:
        case.path_parameters[name] = real.get(name) or case.path_parameters[name]


@schemathesis.check
def no_internal_error(context, response, case):
    """502 to 504 report a provider's failure, and are in the document. Only 500 is Parlor's own."""
    assert response.status_code != 500, "Parlor answered 500"

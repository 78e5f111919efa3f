import { ParlorError } from "@/lib/base/errors/parlor-error";
import { mapStrings } from "@/lib/base/text/map-strings";

type Headers = Record<string, string>;

const MIN_SECRET_LENGTH = 8;

/** The headers to store after an edit. If none are given the saved ones stay, but throws if the origin has changed. */
export function keptHeaders(
  next: { url: string; headers?: Headers },
  saved?: { url: string; headers: Headers },
): Headers {
  if (next.headers || !saved) return next.headers ?? {};
  if (Object.keys(saved.headers).length === 0 || new URL(saved.url).origin === new URL(next.url).origin)
    return saved.headers;
  throw new ParlorError(
    "INVALID_PARAMETER",
    "headers: A saved header goes only to the host that it was saved with. Enter it again for the new address.",
  );
}

/** Redacts the headers' values from a response, since a server may echo a key. Skips headers that hold no secret. */
export function hideHeaders<Value>(value: Value, headers: Headers): Value {
  const secrets = Object.entries(headers)
    .filter(([name]) => !/^(accept|content-type|user-agent)|version$/i.test(name))
    .map(([, text]) => text.replace(/^(Bearer|Basic|Token) +/i, ""))
    .filter((text) => text.length >= MIN_SECRET_LENGTH);
  if (secrets.length === 0) return value;
  return mapStrings(
    value,
    (text) => secrets.reduce((rest, secret) => rest.replaceAll(secret, "[hidden]"), text),
    false,
  );
}

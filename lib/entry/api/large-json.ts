import type { Context, TypedResponse } from "hono";
import type { JSONParsed } from "hono/utils/types";
import { holdsReferences } from "@/lib/base/message/blob-reference";
import { jsonPieces } from "@/lib/base/text/json-pieces";
import { expandBlobs } from "@/lib/content/blobs/read-blobs";
import { streamOf } from "./download";
import type { ApiEnvironment } from "./router";

const MAX_PLAIN_LENGTH = 256 * 1024;

function* after(first: string, rest: Iterable<string>): Generator<string> {
  yield first;
  yield* rest;
}

/**
 * As `context.json`, for an answer that may hold a long list, or references to blobs. Such an answer is streamed, with
 * the blobs in their places.
 */
export function largeJson<Value>(
  context: Context<ApiEnvironment>,
  value: Value,
): Response & TypedResponse<JSONParsed<Value>, 200, "json"> {
  const { actor, requestId } = context.var;
  const pieces = jsonPieces(value, 2);
  let start = "";
  for (let next = pieces.next(); !next.done; next = pieces.next()) {
    start += next.value;
    if (start.length > MAX_PLAIN_LENGTH) break;
  }
  const isPlain = start.length <= MAX_PLAIN_LENGTH && !holdsReferences(start);
  const body = isPlain ? start : streamOf(expandBlobs(actor, after(start, pieces)), requestId);
  return context.newResponse(body, 200, { "content-type": "application/json" }) as never;
}

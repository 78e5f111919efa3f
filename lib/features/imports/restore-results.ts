import { readFile, rm } from "node:fs/promises";
import { mapToolValues } from "@/lib/base/message/large-values";
import type { Part } from "@/lib/base/message/part";
import { storeBlob, storeLargeValues } from "@/lib/content/blobs/store-blobs";
import type { Owner } from "@/lib/platform/actor";
import { setAsidePath } from "./set-aside";

/** Stores a message's large tool results apart from it, also those that the reader has set aside in `scratch`. */
export async function restoreResults(
  actor: Owner,
  parts: Part[],
  scratch: string,
  signal?: AbortSignal,
): Promise<Part[]> {
  async function takeBack<Value>(value: Value): Promise<Value | string> {
    const path = setAsidePath(scratch, value);
    if (!path) return value;
    signal?.throwIfAborted();
    const reference = await storeBlob(actor, await readFile(path));
    await rm(path);
    return reference;
  }

  const restored: Part[] = [];
  for (const part of parts)
    restored.push(
      part.type === "tool_result" ? await storeLargeValues(actor, await mapToolValues(part, takeBack)) : part,
    );
  return restored;
}

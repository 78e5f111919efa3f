import { createHash, hash } from "node:crypto";
import type { Reuse, WindowUse } from "@/lib/base/domain/request-record";
import type { Cut, PromptPrefix, PromptState } from "@/lib/base/message/prompt-state";
import type { Prompt } from "@/lib/models/model-request";
import type { Fitted } from "./fit-request";

type Fingerprint = Pick<PromptState, "toolsHash" | "systemHash" | "earlier" | "whole">;

const HASH_LENGTH = 11;
const short = (value: unknown): string => hash("sha256", JSON.stringify(value), "base64url").slice(0, HASH_LENGTH);
// A file's length tells it from another well enough, and its bytes are many.
const withoutBytes = (key: string, value: unknown): unknown =>
  key === "data" && typeof value === "string" ? value.length : value;

/** The hash of the first so many messages, for each of `counts`, in one pass. */
function prefixHashes(messages: Prompt, counts: number[]): Map<number, string> {
  const hashes = new Map<number, string>();
  const read = createHash("sha256");
  for (let count = 0; count <= messages.length; count++) {
    if (counts.includes(count)) hashes.set(count, read.copy().digest("base64url").slice(0, HASH_LENGTH));
    read.update(JSON.stringify(messages[count] ?? null, withoutBytes));
  }
  return hashes;
}

function brokenBy(before: PromptState, now: Fingerprint & Cut & { model: string }): Reuse["brokenBy"] {
  if (before.model !== now.model) return "model";
  if (before.toolsHash !== now.toolsHash) return "tools";
  if (before.leftOut !== now.leftOut) return "cut";
  if (before.systemHash === now.systemHash) return null;
  return before.summarized === now.summarized ? "system" : "summary";
}

/** Compares a request with the one before it on its branch. The fingerprint lets the next one do the same. */
export function compareWithLast(
  { request, turnStart }: Fitted,
  use: WindowUse,
  now: Cut & { model: string },
  before: PromptState | undefined,
): { reuse: Reuse; fingerprint: Fingerprint } {
  const hasSystem = request.prompt[0]?.role === "system";
  const messages = request.prompt.slice(Number(hasSystem));
  const earlierCount = turnStart - Number(hasSystem);
  const oldCounts = before ? [before.earlier.messages, before.whole.messages] : [];
  const hashes = prefixHashes(messages, [earlierCount, messages.length, ...oldCounts]);
  const prefix = (count: number, tokens: number): PromptPrefix => ({
    messages: count,
    hash: hashes.get(count) ?? "",
    tokens,
  });
  const start = use.tools + use.system;
  const fingerprint = {
    toolsHash: short(request.tools),
    systemHash: short(hasSystem && request.prompt[0]),
    earlier: prefix(earlierCount, start + use.history),
    whole: prefix(messages.length, start + use.history + use.newest),
  };

  function reuse(): Reuse {
    if (!before) return { sharedTokens: 0, brokenBy: "first" };
    const change = brokenBy(before, { ...fingerprint, ...now });
    if (change) return { sharedTokens: 0, brokenBy: change };
    const isKept = ({ messages: count, hash: old }: PromptPrefix): boolean => hashes.get(count) === old;
    if (isKept(before.whole)) return { sharedTokens: before.whole.tokens, brokenBy: null };
    if (isKept(before.earlier)) return { sharedTokens: before.earlier.tokens, brokenBy: "last-turn" };
    return { sharedTokens: start, brokenBy: "history" };
  }
  return { reuse: reuse(), fingerprint };
}

import { isDeepStrictEqual } from "node:util";
import type { AdvisorNote } from "@/lib/base/domain/request-record";
import type { Draft } from "@/lib/models/prompts/draft";
import type { ChainEntry } from "./advisor";

function countMissing<Item>(wanted: Item[], among: Item[]): number {
  const same = new Set(among);
  const suspects = wanted.filter((item) => !same.has(item));
  const texts = new Set(suspects.length > 0 ? among.map((item) => JSON.stringify(item)) : []);
  return suspects.filter((item) => !texts.has(JSON.stringify(item))).length;
}

function differing(before: Record<string, unknown>, after: Record<string, unknown>): string[] {
  return Object.keys({ ...before, ...after }).filter((name) => !isDeepStrictEqual(before[name], after[name]));
}

/**
 * Works out what an advisor did by comparing the drafts before and after it. An advisor thus need not report its
 * changes, and cannot hide them.
 */
export function noteChanges({ name, source }: ChainEntry, before: Draft, after: Draft): AdvisorNote {
  const fresh = after.system.filter((text) => !before.system.includes(text));
  const replaced = before.system.filter((text) => !after.system.includes(text)).length;
  const addedOrChanged = countMissing(after.messages, before.messages);
  const removedOrChanged = countMissing(before.messages, after.messages);
  const changed = Math.min(addedOrChanged, removedOrChanged);
  const toolsOf = ({ tools }: Draft): Record<string, unknown> =>
    Object.fromEntries(tools.map((tool) => [tool.name, tool]));
  return {
    name,
    source,
    added: fresh.slice(replaced),
    changedSystem: replaced > 0,
    messages: { added: addedOrChanged - changed, changed, leftOut: removedOrChanged - changed },
    options: differing({ ...before.options }, { ...after.options }),
    tools: differing(toolsOf(before), toolsOf(after)),
  };
}

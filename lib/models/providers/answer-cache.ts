import { toFailure } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import type { Failure } from "@/lib/base/message/outcome";
import { slot } from "@/lib/base/process/slot";
import type { Endpoint } from "@/lib/models/model";

export interface Answer<Value> {
  /** The last good value, even when the latest request failed. */
  value?: Value;
  failure?: Failure;
}

interface Entry {
  expiresAt: number;
  latest: Promise<Answer<unknown>>;
  settled?: Answer<unknown>;
}

const FRESH_MS = 30_000;
const FAILURE_FRESH_MS = 2000;
const MAX_ENTRIES = 1000;

export const answerCacheSlot = slot<Map<string, Entry>>("provider answers");

/** Somebody who is told that there is no model is about to add one. */
function freshMs({ value, failure }: Answer<unknown>): number {
  const isEmpty = Array.isArray(value) && value.length === 0;
  return failure || isEmpty ? FAILURE_FRESH_MS : FRESH_MS;
}

/**
 * What a provider answered to a small question, asked again after a short while. With `stale`, an old answer is used
 * while the new one is on its way, so that a turn does not wait for it.
 */
export async function cachedAnswer<Value>(
  { baseUrl, protocol, apiKey, headers }: Endpoint,
  question: string,
  ask: () => Promise<Value>,
  { stale }: { stale: boolean },
): Promise<Answer<Value>> {
  const cache = answerCacheSlot.get();
  const key = JSON.stringify([baseUrl, protocol.name, apiKey, headers, question]);
  let entry = cache.get(key);
  if (!entry || entry.expiresAt < Date.now()) {
    const previous = entry?.settled;
    const latest = ask().then(
      (value): Answer<unknown> => ({ value }),
      (error: unknown) => ({ value: previous?.value, failure: toFailure(publicError(error)) }),
    );
    const next: Entry = { expiresAt: Infinity, latest, settled: previous };
    void latest.then((answer) => Object.assign(next, { settled: answer, expiresAt: Date.now() + freshMs(answer) }));
    if (cache.size >= MAX_ENTRIES) cache.clear();
    cache.set(key, (entry = next));
  }
  return ((stale && entry.settled) || (await entry.latest)) as Answer<Value>;
}

export function forgetAnswers(): void {
  answerCacheSlot.get().clear();
}

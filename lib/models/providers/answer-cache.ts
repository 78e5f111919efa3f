import { setTimeout as sleep } from "node:timers/promises";
import { toFailure } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import type { Failure } from "@/lib/base/message/outcome";
import { slot } from "@/lib/base/process/slot";
import type { Endpoint } from "@/lib/models/model";

/** The cached outcome of a metadata request to a provider, such as for its list of models. */
export interface CachedResponse<Value> {
  /** The last good value, even when the latest request failed. */
  value?: Value;
  /** Set if the latest request failed. */
  failure?: Failure;
}

interface Entry {
  expiresAt: number;
  latest: Promise<CachedResponse<unknown>>;
  settled?: CachedResponse<unknown>;
}

const FRESH_MS = 30_000;
const FAILURE_FRESH_MS = 2000;
const SECOND_CHANCE_MS = 1000;
const MAX_ENTRIES = 1000;

export const answerCacheSlot = slot<Map<string, Entry>>("provider answers");

/** Failures and empty lists expire quickly, because a user who sees no models is about to add one. */
function freshMs({ value, failure }: CachedResponse<unknown>): number {
  const isEmpty = Array.isArray(value) && value.length === 0;
  return failure || isEmpty ? FAILURE_FRESH_MS : FRESH_MS;
}

/**
 * Caches a provider's response to a metadata request for a short while. With `stale`, an expired answer is returned
 * while it is refreshed (stale-while-revalidate), so that a chat turn does not wait.
 */
export async function cachedAnswer<Value>(
  { baseUrl, protocol, apiKey, headers }: Endpoint,
  question: string,
  ask: () => Promise<Value>,
  { stale }: { stale: boolean },
): Promise<CachedResponse<Value>> {
  const cache = answerCacheSlot.get();
  const key = JSON.stringify([baseUrl, protocol.name, apiKey, headers, question]);
  let entry = cache.get(key);
  if (!entry || entry.expiresAt < performance.now()) {
    const previous = entry?.settled;
    const latest = ask().then(
      (value): CachedResponse<unknown> => ({ value }),
      (error: unknown) => ({ value: previous?.value, failure: toFailure(publicError(error)) }),
    );
    const next: Entry = { expiresAt: Infinity, latest, settled: previous };
    void latest.then((answer) =>
      Object.assign(next, { settled: answer, expiresAt: performance.now() + freshMs(answer) }),
    );
    if (cache.size >= MAX_ENTRIES) cache.clear();
    cache.set(key, next);
    entry = next;
  }
  const { settled, latest } = entry as { settled?: CachedResponse<Value>; latest: Promise<CachedResponse<Value>> };
  if (!stale || !settled) return latest;
  // After a failure there is nothing to go on with, so the new request is given a moment.
  return settled.value ? settled : Promise.race([latest, sleep(SECOND_CHANCE_MS, settled, { ref: false })]);
}

export function forgetAnswers(): void {
  answerCacheSlot.get().clear();
}

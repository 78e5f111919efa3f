/** One of the engine's KV caches, which holds the tokens of an earlier prompt. */
export interface Cache {
  /** How many tokens it holds. */
  length: number;
  /** How many of them the new prompt begins with. */
  shared: number;
}

/**
 * Chooses the cache for a prompt, from caches listed least recently used first. A prompt that continues a conversation
 * reuses that conversation's cache. Any other takes an empty cache, or evicts the one that is cheapest to rebuild, with
 * older ones counted as cheaper, so that a title or a summary never evicts its conversation.
 */
export function chooseCache<Each extends Cache>(caches: Each[]): Each {
  const continued = caches.filter(({ length, shared }) => shared > length / 2);
  if (continued.length > 0) return continued.reduce((best, each) => (each.shared > best.shared ? each : best));
  const empty = caches.find(({ length }) => length === 0);
  if (empty) return empty;
  const loss = (cache: Each): number => (cache.length - cache.shared) * 2 ** caches.indexOf(cache);
  return caches.reduce((best, each) => (loss(each) < loss(best) ? each : best));
}

import type { Json } from "./dialect.ts";
import { digest } from "./signatures.ts";

const LOOKBACK_BLOCKS = 20;

interface CacheRequest {
  /** The model, and whatever else a cache entry is valid for. */
  scope: unknown;
  /** Tools, system texts and the messages' blocks, in that order. */
  blocks: Json[];
  /** A `cache_control` at the top of the request, which marks the last block. */
  automatic: boolean;
  inputTokens: number;
  minimumTokens: number;
}

/** Claude's prompt cache, without expiry: https://platform.claude.com/docs/en/build-with-claude/prompt-caching */
export class PromptCache {
  /** The size in tokens of each stored prefix. */
  private readonly stored = new Map<string, number>();

  /** Reads the longest stored prefix within reach of a marker, and stores the prefix at each marker. */
  use({ scope, blocks, automatic, inputTokens, minimumTokens }: CacheRequest): { read: number; written: number } {
    let key = digest(scope);
    let length = 0;
    const prefixes = blocks.map((block, index) => {
      key = digest([key, block]);
      length += JSON.stringify({ ...block, cache_control: undefined }).length;
      return { key, length, index, marked: block.cache_control || (automatic && index === blocks.length - 1) };
    });
    const tokensOf = (prefix?: { length: number }) => Math.floor((inputTokens * (prefix?.length ?? 0)) / length);
    const markers = prefixes.filter((prefix) => prefix.marked && tokensOf(prefix) >= minimumTokens);
    const hit = prefixes.findLast(
      ({ key, index }) =>
        this.stored.has(key) &&
        markers.some((marker) => index <= marker.index && marker.index - index < LOOKBACK_BLOCKS),
    );
    const read = Math.min(this.stored.get(hit?.key ?? "") ?? 0, inputTokens);
    const fresh = markers.filter(({ index }) => index > (hit?.index ?? -1));
    for (const marker of fresh) this.stored.set(marker.key, Math.max(tokensOf(marker), read));
    return { read, written: Math.max(tokensOf(fresh.at(-1)) - read, 0) };
  }
}

import type { TextFilter } from "@/lib/base/plugin";
import { type Detector, type Hit, LOOK_BEHIND, plainView, scan } from "./detectors";

/**
 * Finds in a stream the same hits that `scan` finds in the whole text, however the stream is chunked. Holds back only
 * text that may still become a hit.
 */
export class StreamScanner implements TextFilter {
  /** The last characters that were released, for patterns with a lookbehind. */
  private behind = "";
  private held = "";

  constructor(
    private readonly detectors: Detector[],
    private readonly rewrite: (text: string, hits: Hit[]) => string,
  ) {}

  push(text: string): string {
    this.held += text;
    // Ignore a trailing backslash: the next chunk may turn it into an escape such as \n.
    const view = plainView(this.behind + this.held).replace(/\\$/, "");
    const open = Math.min(...this.detectors.map((detector) => detector.openFrom(view)));
    return this.release(Math.max(0, open - this.behind.length));
  }

  flush(): string {
    return this.release(this.held.length);
  }

  private release(safe: number): string {
    if (safe === 0) return "";
    const { behind, held } = this;
    const hits = scan(behind + held, this.detectors, behind.length).map((hit) => ({
      ...hit,
      start: hit.start - behind.length,
      end: hit.end - behind.length,
    }));
    let cut = hits.find(({ start, end }) => start < safe && end > safe)?.start ?? safe;
    const splitsSurrogatePair = cut < held.length && /[\udc00-\udfff]/.test(held.charAt(cut));
    if (splitsSurrogatePair) cut = Math.max(0, cut - 1);
    this.behind = (behind + held.slice(0, cut)).slice(-LOOK_BEHIND);
    this.held = held.slice(cut);
    return this.rewrite(
      held.slice(0, cut),
      hits.filter(({ end }) => end <= cut),
    );
  }
}

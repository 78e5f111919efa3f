import type { TextFilter } from "@/lib/base/plugin";
import { type Detector, type Hit, LOOK_BEHIND, plainView, scan } from "./detectors";

/** Finds in a stream what `scan` finds in the whole text, however it is cut. It holds back only what may yet become a hit. */
export class StreamScanner implements TextFilter {
  /** The end of what has gone on, for patterns that look behind. */
  private behind = "";
  private held = "";

  constructor(
    private readonly detectors: Detector[],
    private readonly rewrite: (text: string, hits: Hit[]) => string,
  ) {}

  push(text: string): string {
    // A backslash at the end may yet become a line break.
    const view = plainView(this.behind + (this.held += text)).replace(/\\$/, "");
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
    if (cut < held.length && /[\udc00-\udfff]/.test(held.charAt(cut))) cut = Math.max(0, cut - 1);
    this.behind = (behind + held.slice(0, cut)).slice(-LOOK_BEHIND);
    this.held = held.slice(cut);
    return this.rewrite(
      held.slice(0, cut),
      hits.filter(({ end }) => end <= cut),
    );
  }
}

const MAX_WINDOW_MS = 150;
const PARTS_PER_SECOND_PER_MS = 50;
const SAMPLE_MS = 250;

/**
 * Decides how long to batch a reply's parts before notifying its readers. A write to a reader costs far more than a
 * token, so the window widens with the load of the whole process. When the process is idle, each token is sent at once.
 */
export class Pacer {
  private parts = 0;
  private sampledAt = performance.now();
  private window = 0;

  count(): void {
    this.parts++;
  }

  windowMs(now: number): number {
    const elapsed = now - this.sampledAt;
    if (elapsed >= SAMPLE_MS) {
      this.window = Math.min(MAX_WINDOW_MS, (this.parts * 1000) / elapsed / PARTS_PER_SECOND_PER_MS);
      this.parts = 0;
      this.sampledAt = now;
    }
    return this.window;
  }
}

const WINDOW_MS = 10_000;
const LEAST_MS = 500;

/** Guesses the time left from the speed of the last few seconds. */
export class ProgressMeter {
  private samples: { at: number; bytes: number }[] = [];

  secondsLeft(bytes: number, total: number, at = performance.now()): number | null {
    // Drop old samples, and samples with more bytes than now, which are from before the download restarted.
    this.samples = this.samples.filter((sample) => at - sample.at <= WINDOW_MS && sample.bytes <= bytes);
    const [first] = this.samples;
    this.samples.push({ at, bytes });
    if (!first || at - first.at < LEAST_MS || bytes === first.bytes) return null;
    const bytesPerSecond = ((bytes - first.bytes) * 1000) / (at - first.at);
    return Math.ceil((total - bytes) / bytesPerSecond);
  }
}

const LONGEST_PERIOD = 1000;
const LEAST_REPEATS = 4;
const LEAST_LENGTH = 1200;
const KEPT = LONGEST_PERIOD * LEAST_REPEATS;
const CHECK_EVERY = 100;

function endsInLoop(text: string): boolean {
  for (let period = 1; period <= LONGEST_PERIOD; period++) {
    const length = Math.max(LEAST_LENGTH, period * LEAST_REPEATS);
    if (length > text.length) return false;
    let index = text.length - 1;
    const end = text.length - length + period;
    while (index >= end && text[index] === text[index - period]) index--;
    if (index < end) return true;
  }
  return false;
}

/** Tells when a model has written the same thing over and over, which it would do until its window is full. */
export class LoopDetector {
  private recent = "";
  private unchecked = 0;

  /** True if the text so far ends in a loop. */
  push(text: string): boolean {
    this.recent += text;
    this.unchecked += text.length;
    if (this.unchecked < CHECK_EVERY) return false;
    this.unchecked = 0;
    this.recent = this.recent.slice(-KEPT);
    return endsInLoop(this.recent);
  }
}

import { availableParallelism, cpus } from "node:os";
import type { Llama } from "node-llama-cpp";

const SAMPLE_MS = 200;
// A core that others use for less than this share of the time counts as free.
const TOLERATED_SHARE = 0.35;

interface Sample {
  atMs: number;
  /** Processor time that was idle, or spent on this process. */
  ownMs: number;
}

function sample(): Sample {
  const { user, system } = process.cpuUsage();
  const idleMs = cpus().reduce((sum, { times }) => sum + times.idle, 0);
  return { atMs: performance.now(), ownMs: idleMs + (user + system) / 1000 };
}

/** How many threads would each have had a core to themselves between two samples. */
export function freeCores(before: Sample, after: Sample, most: number): number {
  const free = (after.ownMs - before.ownMs) / (after.atMs - before.atMs);
  return Math.max(1, Math.min(most, Math.floor(free + TOLERATED_SHARE)));
}

/** One thread for each core that llama.cpp counts as fit for maths, but no more than a container's CPU quota. */
export const mostThreads = (llama: Llama): number => Math.min(llama.cpuMathCores, availableParallelism());

/**
 * llama.cpp's threads wait for each other at every layer, so one that shares its core with a browser stalls them all,
 * to a hundredth of their speed. This keeps the threads to the cores that nobody else is using.
 */
export class CoreSharer {
  private before = sample();

  constructor(private readonly llama: Llama) {}

  async during<Value>(work: () => Promise<Value>): Promise<Value> {
    // Some systems report no CPU statistics.
    if (cpus().length === 0) return work();
    if (performance.now() - this.before.atMs >= SAMPLE_MS) this.adjust();
    const timer = setInterval(() => this.adjust(), SAMPLE_MS);
    return work().finally(() => clearInterval(timer));
  }

  private adjust(): void {
    const after = sample();
    this.llama.maxThreads = freeCores(this.before, after, mostThreads(this.llama));
    this.before = after;
  }
}

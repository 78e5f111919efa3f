import { totalmem } from "node:os";
import { settings } from "@/lib/base/config/settings";
import type { ModelFacts } from "./engine-messages";

/** The window size, in tokens, and the number of caches with which a model fits a memory budget. */
export interface MemoryFit {
  contextSize: number;
  /** How many conversations keep a KV cache. Each takes the memory of a whole window. */
  sequences: number;
  /** False where even the smallest window is too much. */
  fits: boolean;
  /** The estimated memory use, weights included. */
  bytes: number;
}

// The rest is for the system, the browser and Parlor.
const SHARE_OF_MEMORY = 0.75;
// A CPU takes minutes to evaluate a longer prompt.
const LARGEST_DEFAULT_WINDOW = 16_384;
const MODEST_WINDOW = 4096;
const SMALLEST_WINDOW = 2048;
const LARGEST_EMBEDDING_WINDOW = 2048;
const MOST_SEQUENCES = 4;
// More than two conversations are kept only where that is cheap.
const CHEAP_BYTES = 1e9;

/** This machine's memory, or its container's. */
export function machineMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

/** The bytes that a model may use. A share of total memory, not of free memory, so that the window size is stable. */
export function memoryBudget(videoBytes = 0): number {
  const { memoryBytes, gpu } = settings().local;
  return memoryBytes ?? machineMemory() * SHARE_OF_MEMORY + (gpu ? videoBytes : 0);
}

function halvings(largest: number): number[] {
  return largest / 2 >= SMALLEST_WINDOW ? [largest, ...halvings(Math.floor(largest / 2))] : [largest];
}

/**
 * Picks the largest window for which two sequences fit, so that a title or a summary does not evict its conversation's
 * cache. A window that the admin has set (`wanted`) is reduced only if even one sequence would not fit.
 */
export function fitToMemory(facts: ModelFacts, budget: number, wanted?: number): MemoryFit {
  const { kind, trainedContext, weightBytes, fixedBytes, bytesPerToken } = facts;
  const spare = budget - weightBytes - fixedBytes;
  function sized(contextSize: number, sequences: number): MemoryFit {
    const bytes = weightBytes + fixedBytes + bytesPerToken * contextSize * sequences;
    return { contextSize, sequences, fits: bytes <= budget, bytes };
  }
  if (kind === "embedding") return sized(Math.min(trainedContext, LARGEST_EMBEDDING_WINDOW), 1);

  const sizes = halvings(Math.min(trainedContext, wanted ?? LARGEST_DEFAULT_WINDOW));
  function isRoomy(size: number): boolean {
    const available = size > MODEST_WINDOW ? spare / 2 : spare;
    return 2 * size * bytesPerToken <= available;
  }
  const roomy = wanted
    ? undefined
    : sizes.find((size) => size >= Math.min(MODEST_WINDOW, trainedContext) && isRoomy(size));
  const size = roomy ?? sizes.find((each) => sized(each, 1).fits) ?? (sizes.at(-1) as number);
  const windowBytes = size * bytesPerToken;
  const cheap = Math.floor(Math.min(CHEAP_BYTES, spare / 2) / windowBytes);
  const least = 2 * windowBytes <= spare ? 2 : 1;
  return sized(size, Math.max(least, Math.min(MOST_SEQUENCES, cheap)));
}

export function fitToMachine(facts: ModelFacts): MemoryFit {
  return fitToMemory(facts, memoryBudget(facts.videoBytes), settings().local.contextSize);
}

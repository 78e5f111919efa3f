import type { Part } from "@/lib/base/message/part";
import { isTextual } from "@/lib/base/message/parts";

/** About as much as can be stored and indexed in one short transaction, in the unit of `weightOf`. */
export const SLICE_WEIGHT = 60_000;
const ROW_WEIGHT = 400;

/** What it costs to store a message: its characters, and some more for its rows. */
export const weightOf = ({ parts }: { parts: Part[] }): number =>
  parts.reduce((sum, part) => sum + (isTextual(part) ? part.text : JSON.stringify(part)).length, ROW_WEIGHT);

export function* slicesOf<Item extends { parts: Part[] }>(messages: Item[]): Generator<Item[]> {
  let slice: Item[] = [];
  let weight = 0;
  for (const message of messages) {
    slice.push(message);
    weight += weightOf(message);
    if (weight < SLICE_WEIGHT) continue;
    yield slice;
    slice = [];
    weight = 0;
  }
  if (slice.length > 0) yield slice;
}

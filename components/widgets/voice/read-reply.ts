import type { Speaker } from "./speakers";
import { spokenSentences } from "./spoken-sentences";

const WAIT_MS = 150;

/** A reply as it stands now. */
export interface GrowingText {
  text: string;
  isWhole: boolean;
}

/** The first sentence alone, so that the sound begins soon, and then as many as fit `length`. */
async function* piecesOf(current: () => GrowingText, length: number, signal: AbortSignal): AsyncGenerator<string> {
  let said = 0;
  while (!signal.aborted) {
    const { text, isWhole } = current();
    // The last sentence of a reply that is still being written may grow.
    const [first, ...ready] = spokenSentences(text).slice(said, isWhole ? undefined : -1);
    if (!first && isWhole) return;
    if (!first) {
      await new Promise((resolve) => setTimeout(resolve, WAIT_MS));
      continue;
    }
    const piece = [first];
    for (const sentence of said === 0 ? [] : ready) {
      if (piece.join(" ").length + sentence.length > length) break;
      piece.push(sentence);
    }
    said += piece.length;
    yield piece.join("\n");
  }
}

/** Says a reply from its first sentence on, while the rest may still be written. Returns whether it had any words. */
export async function readReply(current: () => GrowingText, speaker: Speaker, signal: AbortSignal): Promise<boolean> {
  let saying: Promise<void> | undefined;
  for await (const piece of piecesOf(current, speaker.pieceLength, signal)) {
    const say = await speaker.prepare(piece, signal).finally(() => saying);
    if (signal.aborted) break;
    saying = say();
    // Its failure is thrown when the next piece waits for it.
    saying.catch(() => undefined);
  }
  await saying;
  return saying !== undefined;
}

import type { Message } from "@/lib/base/message/message";
import { fileIdsIn } from "@/lib/base/message/part-contents";
import type { FileRow } from "@/lib/content/files/files";
import { beginsTurn, mediaTokens, tokensOf } from "@/lib/models/prompts/sent-messages";

const FRAME_TOKENS = 60;
const TOKENS_PER_PAGE = 4;

/** Which of a branch's files are sent whole. */
export interface FileChoice {
  /** The ids of all of them. */
  whole: Set<string>;
  /** The documents among them whose messages lie before the cut, oldest first. */
  carried: FileRow[];
}

interface Space {
  /** The index of the first message that is sent. */
  first: number;
  room: number;
  /** The most that the carried documents may take of it. */
  carriedRoom: number;
}

export const costOf = ({ passages, tokens, details, mediaType, size }: FileRow): number =>
  passages > 0
    ? tokens + FRAME_TOKENS + (details.pages ?? 0) * TOKENS_PER_PAGE
    : mediaTokens({ mediaType, size, pages: details.pages });

/** Among the files of the messages that are sent: newest first, as long as they fit with the messages after them. */
function chooseSent(messages: Message[], files: Map<string, FileRow>, { first, room }: Space) {
  const whole: FileRow[] = [];
  const seen = new Set<string>();
  const newest = messages.findLastIndex(beginsTurn);
  for (let index = messages.length - 1; index >= Math.max(0, Math.min(first, newest)); index--) {
    const message = messages[index] as Message;
    if (index < newest) room -= tokensOf(message);
    const attached = fileIdsIn(message.parts).flatMap((id) => {
      if (seen.has(id)) return [];
      seen.add(id);
      return files.get(id) ?? [];
    });
    // Media first, then texts from shortest to longest.
    attached.sort(
      (first, second) => Math.sign(first.passages) - Math.sign(second.passages) || first.tokens - second.tokens,
    );
    for (const file of attached) {
      // Media in the newest turn is chosen even if it does not fit.
      const mayBeSkipped = file.passages > 0 || index < newest;
      if (costOf(file) > room && mayBeSkipped) continue;
      room -= costOf(file);
      whole.push(file);
    }
  }
  return { whole, seen };
}

/** `files` is in the order of attachment. Documents from before the cut get the room that later files leave. */
export function chooseFiles(messages: Message[], files: Map<string, FileRow>, space: Space): FileChoice {
  const { whole, seen } = chooseSent(messages, files, space);
  let left = Math.min(
    space.carriedRoom,
    whole.reduce((room, file) => room - costOf(file), space.room),
  );
  const carried: FileRow[] = [];
  for (const file of [...files.values()].reverse()) {
    if (file.passages === 0 || seen.has(file.id) || costOf(file) > left) continue;
    left -= costOf(file);
    carried.unshift(file);
  }
  return { whole: new Set([...whole, ...carried].map(({ id }) => id)), carried };
}

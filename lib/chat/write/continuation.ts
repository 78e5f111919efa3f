import { type Message, textMessage } from "@/lib/base/message/message";
import type { Part } from "@/lib/base/message/part";
import { applyReclassify, visibleText } from "@/lib/base/message/parts";

const TAIL_LENGTH = 40;
// A repetition begins at the reply's start, or within this many characters of its end.
const LOOK_BACK = 2000;
const LEAST_OVERLAP = 4;
const LEAST_UNFINISHED_REPEAT = 30;
const WORD_START = /(?<![\p{L}\p{M}\p{N}])[\p{L}\p{N}]|[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}]/gu;
// What models put before the words that they repeat: dots, a quotation mark, the opening of a block of code.
const LEAD = /^\s*(```\w*)?[^\p{L}\p{N}]*/u;
const SPACED_END = /[\p{Lu}\p{Ll}\d][.,;:!?]?$/u;
const SPACED_START = /^[\p{Lu}\p{Ll}]/u;

function wordStarts(text: string): number[] {
  const from = Math.max(0, text.length - LOOK_BACK);
  const starts = [...text.slice(from).matchAll(WORD_START)].map(({ index }) => from + index);
  return from === 0 ? starts : [text.search(WORD_START), ...starts.slice(1)];
}

/** The last few words of a text. Empty where it ends in no words. */
function tailOf(text: string): string {
  const starts = wordStarts(text).filter((start) => text.length - start <= 5 * TAIL_LENGTH);
  const start = starts.findLast((each) => text.length - each >= TAIL_LENGTH) ?? starts[0];
  return start === undefined ? "" : text.slice(start);
}

/** The text that a reply's last step had written when it was cut off. */
export function cutText(parts: Part[]): string {
  const settled = applyReclassify(parts);
  return visibleText(settled.slice(settled.findLastIndex(({ type }) => type === "tool_result") + 1));
}

/**
 * Builds the message that asks for the rest of a reply. If told not to repeat anything, models repeat anyway, add
 * comments, or drop the space at the join. If told to repeat the last words, they mark the join exactly, and
 * `RepeatTrimmer` removes those words.
 */
export function continuationCue(written: string): Message {
  const tail = tailOf(written.trimEnd());
  const how = tail
    ? `Begin by repeating its last words exactly, and go straight on from there. Its last words were:\n\n${tail}`
    : "Go on from its very last character.";
  return { ...textMessage("user", `Your reply was cut off. Write the rest of it, with no comment. ${how}`), cue: true };
}

/** Holds back the start of a continuation while it may be a repetition of what was written, and drops it if it is. */
export class RepeatTrimmer {
  private readonly written: string;
  private readonly tail: string;
  /** The trailing white space of the earlier text. If the continuation repeats it, the repeat is dropped. */
  private gap = "";
  /** The offsets in `written` from which the continuation may still be repeating. */
  private starts: number[];
  /** The start of the continuation, while it is held back. Undefined once it has been released. */
  private held: string | undefined = "";

  /**
   * With `beginsWord`, a continuation that repeats nothing is assumed to start a new word, and gets a leading space.
   */
  constructor(
    private readonly whole: string,
    private readonly emit: (part: Part) => void,
    private readonly beginsWord = false,
  ) {
    this.written = whole.trimEnd();
    this.tail = tailOf(this.written);
    this.starts = wordStarts(this.written).filter((start) => this.written.length - start >= LEAST_OVERLAP);
  }

  readonly push = (part: Part): void => {
    if (part.type === "reclassify") this.release(0);
    else if (part.type === "tool_call") this.flush();
    if (part.type !== "text") return this.emit(part);
    if (this.held === undefined) return this.pass(part.text);
    this.held += part.text;
    const body = this.held.replace(LEAD, "");
    const { written, tail } = this;
    this.starts = this.starts.filter((start) => written.startsWith(body.slice(0, written.length - start), start));
    // If the continuation begins with the tail, drop only that: in repetitive text, a longer match would drop too much.
    const beginsAgain = written.replace(LEAD, "").startsWith(body.slice(0, tail.length + 1));
    if (tail && body.startsWith(tail) && !beginsAgain) this.starts = [written.length - tail.length];
    if (this.starts.every((start) => written.length - start <= body.length)) this.flush();
  };

  /** Releases any held text. Must be called when the reply ends, however it ends. */
  flush(): void {
    if (this.held === undefined) return;
    const body = this.held.replace(LEAD, "");
    const overlap = this.starts.map((start) => this.written.length - start).find((length) => length <= body.length);
    const isAllRepeated = this.starts.length > 0 && body.length >= LEAST_UNFINISHED_REPEAT;
    if (overlap !== undefined) this.release(this.held.length - body.length + overlap);
    else this.release(isAllRepeated ? this.held.length : 0);
  }

  private release(dropped: number): void {
    const rest = this.held?.slice(dropped) ?? "";
    this.held = undefined;
    if (dropped > 0) this.gap = this.whole.slice(this.written.length);
    const lacksSpace = this.beginsWord && dropped === 0 && SPACED_END.test(this.whole) && SPACED_START.test(rest);
    this.pass(lacksSpace ? ` ${rest}` : rest);
  }

  private pass(text: string): void {
    let shared = 0;
    while (shared < text.length && text[shared] === this.gap[shared]) shared++;
    this.gap = shared === text.length ? this.gap.slice(shared) : "";
    if (shared < text.length) this.emit({ type: "text", text: text.slice(shared) });
  }
}

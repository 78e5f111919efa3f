import type { Part } from "@/lib/base/message/part";
import { LOOKAHEAD, mentionsClosing, mentionsOpening } from "./tag-mentions";

const OPEN = "<think>";
const CLOSE = "</think>";
const LOOKBEHIND = 8;
const special = /[<`~\n]/g;

/**
 * Splits a model's text into reasoning and answer as it streams, with the same result however it is chunked. The SDK's
 * middleware cannot do this: it treats tags inside code as real, and misses a closing tag that has no opening one.
 */
export class ThinkTagSplitter {
  /** The end of the text so far, where it may yet become a tag or a longer run of backticks. */
  private held = "";
  /** White space before the answer has begun. It is dropped if a tag comes next to it. */
  private leadingSpace = "";
  private thinking = false;
  private reasoned = false;
  private tagged = false;
  private answered = false;
  private atLineStart = true;
  /** The last characters that were emitted as the answer. */
  private recent = "";
  private code: { marker: string; fence: boolean } | undefined;

  constructor(private readonly emit: (part: Part) => void) {}

  /** Call this when the provider sends reasoning in its own field. A lone closing tag in the answer is then text. */
  sawReasoning(): void {
    this.reasoned = true;
  }

  push(piece: string, last = false): void {
    let text = this.held + piece;
    this.held = "";
    while (text) text = this.thinking ? this.readReasoning(text, last) : this.readAnswer(text, last);
  }

  flush(): void {
    this.push("", true);
  }

  private readReasoning(text: string, last: boolean): string {
    const end = text.indexOf(CLOSE);
    if (end !== -1) {
      if (end > 0) this.emit({ type: "reasoning", text: text.slice(0, end) });
      this.thinking = false;
      return text.slice(end + CLOSE.length);
    }
    const bracket = text.lastIndexOf("<");
    const cut = !last && bracket !== -1 && CLOSE.startsWith(text.slice(bracket)) ? bracket : text.length;
    if (cut > 0) this.emit({ type: "reasoning", text: text.slice(0, cut) });
    this.held = text.slice(cut);
    return "";
  }

  /** Reads up to the next tag, and returns what follows it. */
  private readAnswer(text: string, last: boolean): string {
    for (let at = 0; ;) {
      special.lastIndex = at;
      const index = special.exec(text)?.index ?? text.length;
      // A fence may follow the marker of a list item or a quote.
      this.atLineStart &&= /^[\s>*+\-\d.)]*$/.test(text.slice(at, index));
      const character = text[index];
      at = index + 1;
      if (character === undefined) return this.answer(text, text.length);
      if (character === "\n") {
        this.atLineStart = true;
        if (!this.code?.fence) this.code = undefined;
        continue;
      }
      if (character !== "<") {
        while (text[at] === character) at++;
        if (at === text.length && !last) return this.answer(text, index);
        this.readMarker(text.slice(index, at));
      } else if (!this.code) {
        const tags = this.reasoned && this.answered ? [OPEN] : [OPEN, CLOSE];
        const tag = tags.find((candidate) => text.startsWith(candidate, index));
        const isMention = tag !== undefined && this.isMention(tag, text, index, last);
        if (isMention === undefined) return this.answer(text, index);
        if (isMention) this.reasoned = true;
        else if (tag) {
          this.answer(text.slice(0, index), index);
          const isRealTag = this.readTag(tag);
          if (isRealTag) return text.slice(index + tag.length);
          this.atLineStart = false;
          this.answer(tag, tag.length);
          return text.slice(index + tag.length);
        }
        const rest = text.slice(index, index + CLOSE.length);
        if (!last && tags.some((candidate) => candidate.startsWith(rest))) return this.answer(text, index);
      }
      this.atLineStart = false;
    }
  }

  /** Whether the tag at `index` is only spoken of. Undefined until enough of what follows it has arrived. */
  private isMention(tag: string, text: string, index: number, last: boolean): boolean | undefined {
    const hasBegun = this.answered || /\S/.test(text.slice(0, index));
    if (!hasBegun) return false;
    const after = text.slice(index + tag.length, index + tag.length + LOOKAHEAD);
    if (after.length < LOOKAHEAD && !last) return undefined;
    const recent = (this.recent + text.slice(0, index)).slice(-LOOKBEHIND);
    const around = { before: recent.slice(recent.lastIndexOf("\n") + 1), after };
    return tag === OPEN ? mentionsOpening(around, this.atLineStart) : mentionsClosing(around);
  }

  /** Returns false if the tag turns out to be text. */
  private readTag(tag: string): boolean {
    if (tag === OPEN) this.thinking = true;
    else if (this.answered) {
      if (this.reasoned) return false;
      this.emit({ type: "reclassify" });
      this.answered = false;
    }
    this.reasoned = true;
    this.tagged = true;
    this.leadingSpace = "";
    this.recent = "";
    this.atLineStart ||= !this.answered;
    return true;
  }

  private readMarker(marker: string): void {
    const { code, atLineStart } = this;
    if (code) {
      const closesCode = code.fence ? atLineStart && marker.startsWith(code.marker) : marker === code.marker;
      if (closesCode) this.code = undefined;
    } else if (atLineStart && marker.length >= 3) this.code = { marker, fence: true };
    else if (marker[0] === "`") this.code = { marker, fence: false };
  }

  /** Emits the text before `end` and holds the rest. */
  private answer(text: string, end: number): "" {
    this.held = text.slice(end);
    let ready = text.slice(0, end);
    this.recent = (this.recent + ready).slice(-LOOKBEHIND);
    if (!this.answered) {
      ready = this.leadingSpace + ready;
      this.answered = /\S/.test(ready);
      this.leadingSpace = this.answered ? "" : ready.slice(-64);
      if (!this.answered) return "";
      if (this.tagged) ready = ready.trimStart();
    }
    if (ready) this.emit({ type: "text", text: ready });
    return "";
  }
}

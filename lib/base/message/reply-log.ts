import type { Part } from "./part";
import { isTextual } from "./parts";

/** How far a part moves the position: text by its UTF-16 length, anything else by one. */
export const sizeOf = (part: Part): number => (isTextual(part) ? part.text.length : 1);

// Slicing a string that was built by appending copies all of it. Short segments keep that cost flat as a reply grows.
const SEGMENT_LENGTH = 1024;

/** An append-only list of parts that can be read from any position. */
export class ReplyLog {
  private readonly segments: Part[] = [];
  length = 0;

  constructor(parts: readonly Part[] = []) {
    for (const part of parts) this.append(part);
  }

  append(part: Part): void {
    const size = sizeOf(part);
    if (size === 0) return;
    const last = this.segments.at(-1);
    const extendsLast = last && isTextual(last) && last.type === part.type && last.text.length < SEGMENT_LENGTH;
    if (extendsLast) last.text += part.text;
    else this.segments.push({ ...part });
    this.length += size;
  }

  /**
   * Appends parts that begin at `position`, skipping any overlap. If there is a gap, adds nothing and returns false.
   */
  appendAt(position: number, parts: readonly Part[]): boolean {
    if (position > this.length) return false;
    for (const part of new ReplyLog(parts).since(this.length - position)) this.append(part);
    return true;
  }

  /** Copies of the parts after `position`, with neighbouring text of one kind joined. */
  since(position: number): Part[] {
    let first = this.segments.length;
    let start = this.length;
    while (first > 0 && start > position) {
      first--;
      start -= sizeOf(this.segments[first] as Part);
    }

    const parts: Part[] = [];
    for (const segment of this.segments.slice(first)) {
      const last = parts.at(-1);
      if (!isTextual(segment)) parts.push(segment);
      else if (last?.type === segment.type) last.text += segment.text;
      else parts.push({ type: segment.type, text: last ? segment.text : segment.text.slice(position - start) });
    }
    return parts;
  }

  /** As `since`, but only up to `end`. */
  between(position: number, end: number): Part[] {
    let left = end - position;
    return this.since(position).flatMap((part) => {
      const room = left;
      left -= sizeOf(part);
      if (room <= 0) return [];
      return isTextual(part) ? { ...part, text: part.text.slice(0, room) } : part;
    });
  }
}

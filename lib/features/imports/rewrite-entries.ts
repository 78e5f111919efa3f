const [QUOTE, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');
const MAX_NAME_LENGTH = 20;
/** How many objects and lists are open inside `{"messages": [{"parts": [{…}]}]}`, at each of the three objects. */
const DEPTHS = { conversation: 1, message: 3, entry: 5 };

/** What to do with the entries of the messages' lists. */
export interface Rewriting {
  /** An entry of a size outside these bounds passes unchanged. */
  minBytes: number;
  maxBytes: number;
  /** Returns the JSON that takes the entry's place. `list` is the name of the message's field that holds it. */
  rewrite(list: string, entry: Buffer): Promise<Buffer>;
}

/**
 * Passes a conversation's JSON on, with the large entries of each message's lists rewritten, one in memory at a time. It
 * does not check the JSON: what is broken comes out broken.
 */
export async function* rewriteEntries(
  chunks: AsyncIterable<Buffer>,
  { minBytes, maxBytes, rewrite }: Rewriting,
): AsyncGenerator<Buffer> {
  const cursor = new Cursor();
  let held: Buffer[] = [];
  let entryBytes = 0;
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length;) {
      const wasInEntry = cursor.isInEntry;
      const end = cursor.findBorder(chunk, start);
      held.push(chunk.subarray(start, end));
      entryBytes = wasInEntry ? entryBytes + end - start : 0;
      start = end;
      const mayBeRewritten = wasInEntry && entryBytes <= maxBytes;
      if (mayBeRewritten && cursor.isInEntry) continue;
      if (mayBeRewritten && entryBytes >= minBytes) yield await rewrite(cursor.list, Buffer.concat(held));
      else yield* held;
      held = [];
    }
  }
  yield* held;
}

/** Follows where in a conversation's JSON the bytes are. */
class Cursor {
  isInEntry = false;
  private depth = 0;
  private inString = false;
  private escaped = false;
  /** The last string at each depth. When a list opens, that is its name. */
  private readonly names: string[] = [];

  get list(): string {
    return this.names[DEPTHS.message] ?? "";
  }

  /** Returns the index at which an entry begins or ends, or the chunk's length. */
  findBorder(chunk: Buffer, start: number): number {
    for (let at = start; at < chunk.length; at++) {
      const byte = chunk[at] as number;
      if (this.inString) this.readInString(byte);
      else if (byte === QUOTE) {
        this.inString = true;
        if (this.depth <= DEPTHS.message) this.names[this.depth] = "";
      } else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
        if (this.beginsEntry()) {
          // The bracket is read again, as the entry's first byte.
          this.isInEntry = true;
          return at;
        }
        this.depth++;
      } else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) {
        this.depth = Math.max(0, this.depth - 1);
        if (this.isInEntry && this.depth < DEPTHS.entry) {
          this.isInEntry = false;
          return at + 1;
        }
      }
    }
    return chunk.length;
  }

  private beginsEntry(): boolean {
    return !this.isInEntry && this.depth === DEPTHS.entry - 1 && this.names[DEPTHS.conversation] === "messages";
  }

  private readInString(byte: number): void {
    if (this.escaped) this.escaped = false;
    else if (byte === BACKSLASH) this.escaped = true;
    else if (byte === QUOTE) this.inString = false;
    else if (this.depth <= DEPTHS.message) {
      const name = this.names[this.depth] ?? "";
      if (name.length < MAX_NAME_LENGTH) this.names[this.depth] = name + String.fromCharCode(byte);
    }
  }
}

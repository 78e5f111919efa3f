import { isUtf8 } from "node:buffer";
import { formatCount } from "@/lib/base/text/format-count";
import { unicodeEncodingOf } from "@/lib/base/text/unicode-encoding";
import { MAX_CONVERSATION_BYTES, MAX_JSON_CONTAINERS, MAX_JSON_DEPTH, MAX_JSON_VALUES } from "./limits";

/**
 * One top-level value of a file, or the `problem` that kept it from being parsed. `head` is then the start of its text,
 * in which to look for a title. `broken` marks invalid JSON, as opposed to a value that is over a limit.
 */
export type Item = { value: unknown; problem?: undefined } | { problem: string; head: string; broken?: boolean };

const [QUOTE, BACKSLASH, COMMA, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');
const HEAD_BYTES = 2000;

/** The same text as UTF-8 with no byte-order mark. */
async function* asUtf8(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let decoder: TextDecoder | "utf-8" | undefined;
  for await (let chunk of chunks) {
    if (!decoder) {
      const encoding = unicodeEncodingOf(chunk);
      decoder = encoding === "utf-8" ? encoding : new TextDecoder(encoding);
      if (chunk.subarray(0, 3).toString() === "\uFEFF") chunk = chunk.subarray(3);
    }
    yield decoder === "utf-8" ? chunk : Buffer.from(decoder.decode(chunk, { stream: true }));
  }
}

/**
 * Yields the elements of a JSON array, or a series of objects, with one in memory at a time. The scanner finds only
 * where each begins and ends, and leaves the rest to `JSON.parse`: a streaming parser builds each value in JavaScript,
 * many times slower. Throws a SyntaxError whose message has no subject ("is empty"), so that the caller can put the
 * file's name in front. `filter` gets the text as UTF-8, before the limits apply.
 */
export async function* splitJson(
  source: AsyncIterable<Buffer>,
  filter: (text: AsyncGenerator<Buffer>) => AsyncIterable<Buffer> = (text) => text,
): AsyncGenerator<Item> {
  const scanner = new Scanner();
  for await (const chunk of filter(asUtf8(source))) yield* scanner.read(chunk);
  scanner.end();
}

/** The object that the bytes hold, or undefined if they are broken or over a limit. */
export function parseItem(bytes: Buffer): unknown {
  try {
    const [item] = new Scanner().read(bytes);
    return item?.problem === undefined ? item?.value : undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

type Extent = Record<"bytes" | "depth" | "containers" | "commas", number>;

const noExtent = (): Extent => ({ bytes: 0, depth: 0, containers: 0, commas: 0 });

function excessOf({ bytes, depth, containers, commas }: Extent): string | undefined {
  if (bytes > MAX_CONVERSATION_BYTES) return `It is over the limit of ${MAX_CONVERSATION_BYTES / 2 ** 20} MB.`;
  if (depth > MAX_JSON_DEPTH) return `It nests deeper than ${formatCount(MAX_JSON_DEPTH)} levels.`;
  if (containers > MAX_JSON_CONTAINERS)
    return `It holds more than ${formatCount(MAX_JSON_CONTAINERS)} objects and lists.`;
  if (commas >= MAX_JSON_VALUES) return `It holds more than ${formatCount(MAX_JSON_VALUES)} values.`;
  return undefined;
}

class Scanner {
  private inArray = false;
  private begun = false;
  private inItem = false;
  private inString = false;
  private escaped = false;
  private depth = 0;
  private pieces: Buffer[] = [];
  private extent = noExtent();
  private count = 0;

  *read(chunk: Buffer): Generator<Item> {
    for (let at = 0; at < chunk.length;) {
      if (!this.inItem && !this.beginsItem(chunk[at] as number)) {
        at++;
        continue;
      }
      const end = this.findEnd(chunk, at);
      this.extent.bytes += end - at;
      if (this.extent.bytes <= MAX_CONVERSATION_BYTES) this.pieces.push(chunk.subarray(at, end));
      at = end;
      if (!this.inItem) yield this.take();
    }
  }

  end(): void {
    if (!this.begun) throw new SyntaxError("is empty");
    if (this.inItem || this.inArray)
      throw new SyntaxError("ends in the middle of its JSON, as a download that was cut off does");
  }

  /** Consumes a byte between items, and returns whether it is the first byte of the next item. */
  private beginsItem(byte: number): boolean {
    const isWhitespace = byte === 32 || byte === 10 || byte === 13 || byte === 9;
    if (isWhitespace) return false;
    if (byte === OPEN_ARRAY && !this.inArray) this.inArray = true;
    else if (byte === CLOSE_ARRAY && this.inArray) this.inArray = false;
    else if (byte === OPEN_OBJECT || this.inArray) this.inItem = byte !== COMMA;
    else throw new SyntaxError(this.begun ? "has other text after its JSON" : "is neither JSON nor a zip");
    this.begun = true;
    return this.inItem;
  }

  /** Returns the index just past the current item, or the chunk's length if the item continues in the next chunk. */
  private findEnd(chunk: Buffer, start: number): number {
    let { depth } = this;
    const { extent } = this;
    let at = this.inString ? this.skipString(chunk, start + Number(this.escaped)) : start;
    while (at < chunk.length && this.inItem) {
      const byte = chunk[at++];
      if (byte === QUOTE) at = this.skipString(chunk, at);
      else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
        extent.depth = Math.max(extent.depth, ++depth);
        extent.containers++;
      } else if (depth === 0 && (byte === COMMA || byte === CLOSE_ARRAY)) {
        // An item that is no object or array ends before this delimiter. Step back, so that `beginsItem` reads it.
        this.inItem = false;
        at = at - 1;
      } else if (byte === COMMA) extent.commas++;
      else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) this.inItem = --depth > 0;
    }
    this.depth = depth;
    return at;
  }

  /** Returns the index just past the closing quote, or the chunk's length if the string continues in the next chunk. */
  private skipString(chunk: Buffer, start: number): number {
    const { length } = chunk;
    let at = start;
    while (at < length && chunk[at] !== QUOTE) at += chunk[at] === BACKSLASH ? 2 : 1;
    this.inString = at >= length;
    this.escaped = at > length;
    return Math.min(at + 1, length);
  }

  private take(): Item {
    const pieces = this.pieces;
    const problem = excessOf(this.extent);
    this.pieces = [];
    this.extent = noExtent();
    this.count++;
    if (problem) return { problem, head: Buffer.concat(pieces, HEAD_BYTES).toString() };
    const bytes = Buffer.concat(pieces);
    if (!isUtf8(bytes)) throw new SyntaxError("is neither UTF-8 nor UTF-16, as exports are; save it as UTF-8");
    try {
      return { value: JSON.parse(bytes.toString()) };
    } catch {
      throw new SyntaxError(`is not valid JSON in its item number ${this.count}`);
    }
  }
}

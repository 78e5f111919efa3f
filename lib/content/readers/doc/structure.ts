// The parts of a Word 97 file, as [MS-DOC] lays them out. The libraries for this format read hidden text as any other.
import iconv from "iconv-lite";

const PAGE_BYTES = 512;
const FIRST_PAIR = 0x9a;

/** Where the header names each part of the table stream. */
export const PARTS = {
  styles: 1,
  footnoteMarks: 2,
  runs: 12,
  paragraphs: 13,
  fonts: 15,
  pieces: 33,
  lists: 73,
  listUses: 74,
};

/** Formatting properties ("sprms") by their codes, each with its operand. */
export type Properties = Map<number, Buffer>;

export interface Formatted {
  /** The offset in the document's stream at which it ends. */
  end: number;
  style: number;
  properties: Properties;
}

export function partOf(document: Buffer, table: Buffer, index: number): Buffer {
  const start = document.readUInt32LE(FIRST_PAIR + index * 8);
  return table.subarray(start, start + document.readUInt32LE(FIRST_PAIR + index * 8 + 4));
}

export function propertiesOf(bytes: Buffer): Properties {
  const properties: Properties = new Map();
  for (let at = 0; at + 2 < bytes.length;) {
    const code = bytes.readUInt16LE(at);
    const isTableDefinition = code === 0xd608 && at + 4 <= bytes.length;
    const variable = 1 + (isTableDefinition ? bytes.readUInt16LE(at + 2) : bytes.readUInt8(at + 2));
    const length = [1, 1, 2, 4, 2, 2, variable, 3][code >> 13] as number;
    properties.set(code, bytes.subarray(at + 2, at + 2 + length));
    at += 2 + length;
  }
  return properties;
}

/** A property's operand as a number. */
export function numberIn(properties: Properties | undefined, code: number): number | undefined {
  const operand = properties?.get(code);
  return operand?.length ? operand.readUIntLE(0, Math.min(4, operand.length)) : undefined;
}

/** The text in its order, as pieces with their offsets in the stream. A piece has one or two bytes for a character. */
export function piecesOf(document: Buffer, part: Buffer): { text: string; offset: number; width: number }[] {
  let at = 0;
  while (part[at] === 1) at += 3 + part.readUInt16LE(at + 1);
  const list = part.subarray(at + 5, at + 5 + part.readUInt32LE(at + 1));
  const count = Math.floor((list.length - 4) / 12);
  return Array.from({ length: count }, (_, index) => {
    const length = list.readUInt32LE(index * 4 + 4) - list.readUInt32LE(index * 4);
    const place = list.readUInt32LE((count + 1) * 4 + index * 8 + 2);
    const width = place & 0x40000000 ? 1 : 2;
    const offset = width === 1 ? (place & 0x3fffffff) / 2 : place;
    const bytes = document.subarray(offset, offset + length * width);
    if (bytes.length < length * width) throw new RangeError("The text is cut off.");
    return { text: width === 1 ? iconv.decode(bytes, "windows-1252") : bytes.toString("utf16le"), offset, width };
  });
}

function paragraphAt(page: Buffer, at: number): Omit<Formatted, "end"> {
  const words = page.readUInt8(at);
  const bytes = words
    ? page.subarray(at + 1, at + words * 2)
    : page.subarray(at + 2, at + 2 + page.readUInt8(at + 1) * 2);
  return { style: bytes.length < 2 ? 0 : bytes.readUInt16LE(), properties: propertiesOf(bytes.subarray(2)) };
}

/** Makes a function that gives the formatting of the run, or of the paragraph, at an offset in the stream. */
export function formattingIn(document: Buffer, part: Buffer, of: "runs" | "paragraphs"): (offset: number) => Formatted {
  const plain = { style: 0, properties: new Map<number, Buffer>() };
  const all: Formatted[] = [];
  const pages = Math.floor((part.length - 4) / 8);
  for (let index = 0; index < pages; index++) {
    const start = (part.readUInt32LE((pages + 1 + index) * 4) & 0x3fffff) * PAGE_BYTES;
    const page = document.subarray(start, start + PAGE_BYTES);
    const count = page.readUInt8(PAGE_BYTES - 1);
    for (let entry = 0; entry < count; entry++) {
      const end = page.readUInt32LE(entry * 4 + 4);
      const at = page.readUInt8((count + 1) * 4 + entry * (of === "runs" ? 1 : 13)) * 2;
      if (at === 0) all.push({ ...plain, end });
      else if (of === "paragraphs") all.push({ ...paragraphAt(page, at), end });
      else all.push({ style: 0, properties: propertiesOf(page.subarray(at + 1, at + 1 + page.readUInt8(at))), end });
    }
  }
  return (offset) => {
    let low = 0;
    let high = all.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((all[middle] as Formatted).end <= offset) low = middle + 1;
      else high = middle;
    }
    return all[low] ?? { ...plain, end: Infinity };
  };
}

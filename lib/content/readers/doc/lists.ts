import { ListCounter, type ListLevel } from "@/lib/content/files/parsers/list-numbers";

const FORMATS: Record<number, string> = {
  1: "upperRoman",
  2: "lowerRoman",
  3: "upperLetter",
  4: "lowerLetter",
  5: "ordinal",
  11: "japaneseCounting",
  18: "decimalEnclosedCircle",
  22: "decimalZero",
  23: "bullet",
  30: "ideographTraditional",
  37: "chineseCounting",
  39: "chineseCountingThousand",
  255: "none",
};
const DEPTHS = 9;

export interface List {
  /** Lists that are made from one definition count together. */
  counter: ListCounter;
  levels: ListLevel[];
  /** The depths at which it starts anew when it first reaches them. */
  restarts: Set<number>;
}

function levelAt(bytes: Buffer, at: number): { level: ListLevel; end: number } {
  const textAt = at + 28 + bytes.readUInt8(at + 24) + bytes.readUInt8(at + 25);
  const end = textAt + 2 + bytes.readUInt16LE(textAt) * 2;
  const characters = [...bytes.toString("utf16le", textAt + 2, end)];
  const level = {
    start: bytes.readInt32LE(at),
    format: FORMATS[bytes.readUInt8(at + 4)] ?? "decimal",
    isLegal: (bytes.readUInt8(at + 5) & 4) > 0,
    pattern: characters.map((each) => (each.charCodeAt(0) < DEPTHS ? `%${each.charCodeAt(0) + 1}` : each)).join(""),
  };
  return { level, end };
}

/** The levels follow the definitions, beyond the length that the header gives for them. */
function definitionsIn(bytes: Buffer): Map<number, Omit<List, "restarts">> {
  const count = bytes.readUInt16LE();
  let at = 2 + count * 28;
  const definitions = Array.from({ length: count }, (_, index) => {
    const isSimple = bytes.readUInt8(2 + index * 28 + 26) & 1;
    const levels = Array.from({ length: isSimple ? 1 : DEPTHS }, () => {
      const { level, end } = levelAt(bytes, at);
      at = end;
      return level;
    });
    return [bytes.readInt32LE(2 + index * 28), { counter: new ListCounter(), levels }] as const;
  });
  return new Map(definitions);
}

/** The lists in the order by which paragraphs name them. Both parts are stretches of `table`. */
export function listsOf(table: Buffer, definitionsPart: Buffer, uses: Buffer): (List | undefined)[] {
  if (definitionsPart.length === 0 || uses.length === 0) return [];
  const definitions = definitionsIn(table.subarray(definitionsPart.byteOffset - table.byteOffset));
  const count = Math.min(uses.readUInt32LE(), uses.length / 16);
  let at = 4 + count * 16;
  return Array.from({ length: count }, (_, index) => {
    const definition = definitions.get(uses.readInt32LE(4 + index * 16));
    const levels = [...(definition?.levels ?? [])];
    const restarts = new Set<number>();
    at += 4;
    for (let overrides = uses.readUInt8(4 + index * 16 + 12); overrides > 0 && at + 8 <= uses.length; overrides--) {
      const flags = uses.readUInt8(at + 4);
      const depth = flags & 0xf;
      const own = flags & 0x20 ? levelAt(uses, at + 8) : undefined;
      const level = levels[depth];
      if (own) levels[depth] = own.level;
      else if (level && flags & 0x10) levels[depth] = { ...level, start: uses.readInt32LE(at) };
      if (flags & 0x10) restarts.add(depth);
      at = own?.end ?? at + 8;
    }
    return definition && { counter: definition.counter, levels, restarts };
  });
}

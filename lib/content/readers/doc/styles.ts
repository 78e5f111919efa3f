import { numberIn, type Properties, propertiesOf } from "./structure";

const MAX_INHERITANCE = 20;
const PARAGRAPH_STYLE = 1;
const FONT_NAME_AT = 40;

export interface Style {
  /** The built-in styles Heading 1 to Heading 9 have the numbers 1 to 9. */
  builtIn: number;
  base: number;
  properties: Properties;
}

function styleOf(bytes: Buffer, headLength: number): Style {
  const isForParagraphs = (bytes.readUInt16LE(2) & 0xf) === PARAGRAPH_STYLE;
  let at = headLength + 4 + bytes.readUInt16LE(headLength) * 2;
  const properties: Properties = new Map();
  for (let group = 0; group < (isForParagraphs ? 2 : 1) && at + 2 <= bytes.length; group++) {
    const length = bytes.readUInt16LE(at);
    const skipped = isForParagraphs && group === 0 ? 2 : 0;
    for (const [code, operand] of propertiesOf(bytes.subarray(at + 2 + skipped, at + 2 + length)))
      properties.set(code, operand);
    at += 2 + length + (length % 2);
  }
  return { builtIn: bytes.readUInt16LE() & 0xfff, base: bytes.readUInt16LE(2) >> 4, properties };
}

export function stylesOf(part: Buffer): (Style | undefined)[] {
  const headLength = part.readUInt16LE(4);
  let at = 2 + part.readUInt16LE();
  return Array.from({ length: part.readUInt16LE(2) }, () => {
    const bytes = part.subarray(at + 2, at + 2 + part.readUInt16LE(at));
    at += 2 + bytes.length;
    return bytes.length > headLength ? styleOf(bytes, headLength) : undefined;
  });
}

/** A property of a style, or else of the nearest that it is based on. */
export function inherited(styles: (Style | undefined)[], index: number | undefined, code: number): number | undefined {
  for (let depth = 0; index !== undefined && depth < MAX_INHERITANCE; depth++) {
    const value = numberIn(styles[index]?.properties, code);
    if (value !== undefined) return value;
    index = styles[index]?.base;
  }
  return undefined;
}

/** The names of the document's fonts, by their numbers. */
export function fontsOf(part: Buffer): string[] {
  const names: string[] = [];
  for (let at = 4; at < part.length; at += 1 + part.readUInt8(at))
    names.push(part.toString("utf16le", at + FONT_NAME_AT, at + 1 + part.readUInt8(at)).split("\0")[0] ?? "");
  return names;
}

import type { LeftOut } from "@/lib/base/text/left-out";
import { raised, rubyInField, struck } from "@/lib/content/files/parsers/markdown";
import { shownIn } from "@/lib/content/files/parsers/symbol-fonts";
import { type Formatted, formattingIn, numberIn, partOf, PARTS, piecesOf, propertiesOf } from "./structure";
import { fontsOf, inherited, type Style } from "./styles";

const CODES = {
  deleted: 0x0800,
  struck: 0x0837,
  hidden: 0x083c,
  raised: 0x2a48,
  struckTwice: 0x2a53,
  style: 0x4a30,
  font: 0x4a4f,
  data: 0x6a03,
  symbol: 0x6a09,
  apart: 0x6646,
};
const MARKS = {
  picture: 1,
  note: 2,
  cellEnd: 7,
  drawing: 8,
  pageEnd: 12,
  end: 13,
  field: 19,
  result: 20,
  fieldEnd: 21,
};
const CHARACTERS: Record<number, string> = { 9: "\t", 11: "\n", 14: "\n", 30: "-" };
const FORM_DATA_START = 0x44 + 4;
const UNCHANGED = 25;

export interface Streams {
  document: Buffer;
  table: Buffer;
  data: Buffer;
}

export interface Paragraph extends Omit<Formatted, "end"> {
  text: string;
  /** The position of its end mark among all characters. */
  position: number;
  endsCell: boolean;
}

interface Field {
  instruction: string;
  /** Undefined until the instruction is over. */
  resultStart?: number;
  dataAt?: number;
}

function tickAt(data: Buffer, dataAt = 0): string {
  const start = dataAt + FORM_DATA_START;
  const state = (data.readUInt16LE(start) >> 2) & 0x1f;
  const byDefault = data.readUInt16LE(start + 10 + data.readUInt16LE(start + 6) * 2);
  return (state === UNCHANGED ? byDefault : state) ? "☒" : "☐";
}

/** The paragraphs of all of a document's stories. `noteMarkAt` gives the mark of a footnote or endnote at a position. */
export function paragraphsOf(
  { document, table, data }: Streams,
  styles: (Style | undefined)[],
  noteMarkAt: (position: number) => string,
  leftOut: LeftOut,
): Paragraph[] {
  const runAt = formattingIn(document, partOf(document, table, PARTS.runs), "runs");
  const paragraphAt = formattingIn(document, partOf(document, table, PARTS.paragraphs), "paragraphs");
  const fonts = fontsOf(partOf(document, table, PARTS.fonts));
  const paragraphs: Paragraph[] = [];
  const fields: Field[] = [];
  let text = "";
  let position = 0;

  function write(more: string): void {
    const open = fields.findLast(({ resultStart }) => resultStart === undefined);
    if (open) open.instruction += more;
    else text += more;
  }

  function endField({ instruction, resultStart, dataAt }: Field): void {
    const link = /^\s*HYPERLINK\s+"(https?:[^"]+)"/.exec(instruction)?.[1];
    if (link && !text.slice(resultStart).includes(link)) write(` (${link})`);
    else if (/^\s*FORMCHECKBOX/.test(instruction)) write(tickAt(data, dataAt));
    else if (/^\s*(EMBED|EQ|FORMDROPDOWN)/.test(instruction) && !rubyInField(instruction)) leftOut.count("objects");
    else write(rubyInField(instruction) ?? "");
  }

  function endParagraph(offset: number, endsCell: boolean): void {
    const { style, properties: own } = paragraphAt(offset);
    const apart = numberIn(own, CODES.apart);
    const properties =
      apart === undefined ? own : propertiesOf(data.subarray(apart + 2, apart + 2 + data.readUInt16LE(apart)));
    paragraphs.push({ text, position, endsCell, style, properties });
    text = "";
  }

  function readMark(code: number, offset: number, { properties }: Formatted, isShown: boolean): void {
    const field = fields.at(-1);
    if (code === MARKS.field) fields.push({ instruction: "" });
    else if (code === MARKS.result && field) field.resultStart = text.length;
    else if (code === MARKS.fieldEnd && field && fields.pop() && isShown) endField(field);
    else if ([MARKS.end, MARKS.pageEnd, MARKS.cellEnd].includes(code)) endParagraph(offset, code === MARKS.cellEnd);
    else if (!isShown) return;
    else if (code === MARKS.note) write(noteMarkAt(position));
    else if (code === MARKS.picture && field) field.dataAt = numberIn(properties, CODES.data);
    else if (code === MARKS.picture || code === MARKS.drawing) leftOut.count("pictures");
    else write(CHARACTERS[code] ?? "");
  }

  function readRun(characters: string, offset: number, width: number, run: Formatted): void {
    function isSet(code: number): boolean {
      const byStyle =
        (inherited(styles, numberIn(run.properties, CODES.style), code) ??
          inherited(styles, paragraphAt(offset).style, code) ??
          0) & 1;
      const own = numberIn(run.properties, code) ?? 0x80;
      // 0x80 keeps the style's setting, and 0x81 reverses it.
      return own < 0x80 ? own === 1 : byStyle !== (own & 1);
    }
    const isShown = !isSet(CODES.hidden) && !isSet(CODES.deleted);
    const symbol = run.properties.get(CODES.symbol);
    const font = fonts[symbol?.readUInt16LE() ?? numberIn(run.properties, CODES.font) ?? -1];
    for (const { 0: piece, index } of characters.matchAll(/[ -\uffff]+|[^]/g)) {
      const isInstruction = fields.some(({ resultStart }) => resultStart === undefined);
      if (piece < " ") readMark(piece.charCodeAt(0), offset + index * width, run, isShown);
      else if (isInstruction) write(piece);
      else if (!isShown) leftOut.count(isSet(CODES.deleted) ? "deletedText" : "hiddenText");
      else {
        const plain = shownIn(font, symbol ? String.fromCharCode(symbol.readUInt16LE(2)) : piece, leftOut);
        const shown = isSet(CODES.raised) ? raised(plain) : plain;
        write(isSet(CODES.struck) || isSet(CODES.struckTwice) ? struck(shown) : shown);
      }
      position += piece.length;
    }
  }

  for (const piece of piecesOf(document, partOf(document, table, PARTS.pieces))) {
    for (let start = 0; start < piece.text.length;) {
      const offset = piece.offset + start * piece.width;
      const run = runAt(offset);
      // A run can go on into a paragraph of another style.
      const lookEnd = Math.min(run.end, paragraphAt(offset).end);
      const end = Math.min(piece.text.length, start + Math.ceil((lookEnd - offset) / piece.width));
      readRun(piece.text.slice(start, end), offset, piece.width, run);
      start = end;
    }
  }
  return paragraphs;
}

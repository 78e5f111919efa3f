// Tells whether a workbook has headers or footers for printing that say something. SheetJS does not read them.
import { CFB, type WorkBook } from "@e965/xlsx";
import { Parser } from "htmlparser2";

/** What the option `bookFiles` adds. */
interface RawParts {
  files?: Record<string, { content?: Uint8Array } | undefined>;
  cfb?: unknown;
}

/** A font, a colour, a size, or a field such as the page's number. */
const EXCEL_CODES = /&(?:"[^"]*"|K[\da-f+-]{6}|\d+|[a-z&])/gi;
/** Spreadsheet programs number the pages of each new sheet unasked, with these words. */
const NUMBERING = /\b(?:page|of|sur|seite|von|p[aá]gina|de|di|van)\b|страница|из|ページ|[第页頁共]/gi;
const OLD_RECORDS = { header: 0x14, footer: 0x15 };
const RECORD_START_BYTES = 4;
const XLSB_HEADERS_RECORD = 479;

const saysSomething = (text: string): boolean => /[\p{L}\p{N}]/u.test(text.replace(NUMBERING, ""));
const withoutCodes = (text: string): string => text.replace(EXCEL_CODES, " ");

function bufferOf(content: Uint8Array | undefined): Buffer {
  return Buffer.isBuffer(content) ? content : Buffer.from(content ?? []);
}

function inXlsxSheet(bytes: Buffer): string {
  const start = bytes.lastIndexOf("<headerFooter");
  const end = bytes.lastIndexOf("</headerFooter>");
  let text = "";
  const handler = { ontext: (piece: string) => (text += piece), onclosetag: () => (text += " ") };
  if (start >= 0 && end > start) new Parser(handler, { xmlMode: true }).end(bytes.toString("utf8", start, end));
  return withoutCodes(text);
}

/** A record of .xlsb starts with its type and length as LEB128 numbers. */
function inXlsbSheet(bytes: Buffer): string {
  let at = 0;
  function readNumber(): number {
    let value = 0;
    for (let factor = 1, hasMore = true; hasMore; factor *= 128) {
      const byte = bytes[at++] ?? 0;
      value += (byte % 128) * factor;
      hasMore = byte >= 128;
    }
    return value;
  }
  while (at < bytes.length) {
    const type = readNumber();
    const length = readNumber();
    // After two bytes of flags come six strings. Each starts with a length of four bytes, whose upper half is zero.
    if (type === XLSB_HEADERS_RECORD)
      return withoutCodes(bytes.toString("utf16le", at + 2, at + length).replace(/[^]\0+/g, " "));
    at += length;
  }
  return "";
}

/** A string starts with a length of one byte until Excel 95. Later it has two, and a flag for wide characters. */
function oldString(data: Buffer): string {
  if (data[0] === data.length - 1) return data.toString("latin1", 1);
  return data.toString(data[2] ? "utf16le" : "latin1", 3);
}

function inOldRecords(stream: Buffer): string {
  const texts: string[] = [];
  for (let at = 0, end: number; at + RECORD_START_BYTES <= stream.length; at = end) {
    const type = stream.readUInt16LE(at);
    end = at + RECORD_START_BYTES + stream.readUInt16LE(at + 2);
    if (type === OLD_RECORDS.header || type === OLD_RECORDS.footer)
      texts.push(withoutCodes(oldString(stream.subarray(at + RECORD_START_BYTES, end))));
  }
  return texts.join(" ");
}

/** Fields are elements within a paragraph, and their text is only a sample. */
function inOdsStyles(styles: string): string {
  const open: { name: string; isShown: boolean }[] = [];
  let text = "";
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        const isHeader = /^style:(header|footer)(-left|-first)?$/.test(name);
        open.push({
          name,
          isShown: isHeader ? attributes["style:display"] !== "false" : (open.at(-1)?.isShown ?? false),
        });
      },
      ontext(piece) {
        const { name = "", isShown = false } = open.at(-1) ?? {};
        if (isShown && /^text:(p|span|a)$/.test(name)) text += piece;
      },
      onclosetag() {
        open.pop();
        text += " ";
      },
    },
    { xmlMode: true },
  );
  parser.end(styles);
  return text;
}

/** `odsStyles` is the styles.xml of an OpenDocument file. */
export function hasPrintHeaders(workbook: WorkBook, odsStyles: string): boolean {
  if (odsStyles) return saysSomething(inOdsStyles(odsStyles));
  const { files = {}, cfb } = workbook as RawParts;
  if (cfb) {
    const { find } = CFB as { find(container: unknown, name: string): { content?: Uint8Array } | null };
    return saysSomething(inOldRecords(bufferOf((find(cfb, "/Workbook") ?? find(cfb, "/Book"))?.content)));
  }
  return Object.entries(files).some(([path, file]) => {
    const type = /^xl\/worksheets\/[^/]+\.(xml|bin)$/.exec(path)?.[1];
    return type && saysSomething((type === "xml" ? inXlsxSheet : inXlsbSheet)(bufferOf(file?.content)));
  });
}

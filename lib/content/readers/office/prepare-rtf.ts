import type { LeftOut } from "@/lib/base/text/left-out";
import { rubyInField } from "@/lib/content/files/parsers/markdown";
import { damaged } from "@/lib/content/files/parsers/reading";
import { LABEL_MARK } from "./markdown-writer";
import { fillMergedCells } from "./rtf-tables";

const TOKEN = /\\([a-z]+)(-?\d+)? ?|\\'[\da-f]{2}|\\[^]|[{}]|[^\\{}]+/giy;
/** The control words that stand for a character. */
const CHARACTERS = /^(u|tab|line|bullet|e[mn](dash|space)|[lr](dbl)?quote)$/;
/** Groups whose text is not the document's. */
const NOT_TEXT =
  /^(fonttbl|stylesheet|listtable|fldinst|bkmkstart|bkmkend|xe|tc|datafield|nonshppict|mmathPict|atn(id|author|ref|date))$/;

interface Group {
  isHidden: boolean;
  isDeleted: boolean;
  isNotText: boolean;
  /** The control word that names the group, and where its output begins. */
  name?: string;
  start: number;
}

const isCharacter = (token: string, word: string | undefined): boolean =>
  word === undefined ? !/^([{}]|\\\*)$/.test(token) : CHARACTERS.test(word);

/** Only the characters and fonts of some tokens. */
function charactersIn(tokens: string[]): string {
  const kept = tokens.filter((token) => /^\\f\d/.test(token) || isCharacter(token, /^\\([a-z]+)/i.exec(token)?.[1]));
  return kept.join("").replace(/[\r\n]/g, "");
}

/** Leaves out hidden text and pictures, and turns furigana and the numbers of lists into plain text. */
export function prepareRtf(bytes: Buffer, leftOut: LeftOut): Buffer {
  const source = bytes.toString("latin1");
  const output: string[] = [];
  const outer: Group[] = [];
  let group: Group = { isHidden: false, isDeleted: false, isNotText: false, start: 0 };
  let ruby: string | undefined;
  /** A list item's number, which has to wait until the item's paragraph has been set up. */
  let label = "";

  function close({ name, start, isNotText }: Group): void {
    if (name === "pict" || name === "objdata") {
      if (!isNotText) leftOut.count(name === "pict" ? "pictures" : "objects");
      output.length = start;
    } else if (name === "listtext" || name === "pntext") {
      const text = charactersIn(output.slice(start))
        .replace(/\\tab ?/g, "")
        .replace(/^((\\f\d+ )*) +/, "$1");
      const isNumber = /[a-z\d]/i.test(text.replace(/\\(f\d+|u-?\d+|'..|bullet) ?/g, "").replace(/^ *o *$/, ""));
      if (isNumber) label = `{\\uc0\\u${LABEL_MARK.charCodeAt(0)} }{${text} }`;
    } else if (name === "fldinst") {
      ruby = rubyInField(charactersIn(output.slice(start)).replace(/\\f\d+ ?/g, ""));
    } else if (name === "field" && ruby) {
      output.splice(start, Infinity, `{${ruby}}`);
      ruby = undefined;
    }
  }

  TOKEN.lastIndex = source.indexOf("{");
  for (let match = TOKEN.exec(source); match; match = TOKEN.exec(source)) {
    const [token, word, value] = match;
    if (word === "bin") TOKEN.lastIndex += Math.max(0, Number(value) || 0);
    else if (token === "{") {
      outer.push(group);
      group = { ...group, name: undefined, start: output.push(token) - 1 };
    } else if (token === "}") {
      output.push(token);
      close(group);
      group = outer.pop() as Group;
      if (outer.length > 0) continue;
      fillMergedCells(output);
      return Buffer.from(output.join(""), "latin1");
    } else if (isCharacter(token, word) && !group.isNotText) {
      const isBlank = !token.replace(/[\r\n]/g, "");
      if (group.isHidden || group.isDeleted)
        leftOut.count(group.isHidden ? "hiddenText" : "deletedText", Number(!isBlank));
      else {
        if (label && !isBlank) output.push(label);
        if (!isBlank) label = "";
        output.push(token);
      }
    } else {
      group.name ??= word;
      if (word === "v") group.isHidden = value !== "0";
      if (word === "deleted") group.isDeleted = value !== "0";
      if (word === "plain") group.isHidden = group.isDeleted = false;
      if (word === "par") label = "";
      if (word && NOT_TEXT.test(word)) group.isNotText = true;
      // A control word ends at a space, and what followed this one may be left out.
      if (word === "striked") output.push(value === "0" ? "\\strike0 " : "\\strike ");
      else output.push(word && !token.endsWith(" ") ? `${token} ` : token);
    }
  }
  throw damaged("RTF file");
}

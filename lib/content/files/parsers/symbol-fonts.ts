import { codePoint } from "dingbat-to-unicode";
import type { LeftOut } from "@/lib/base/text/left-out";

/** OpenDocument numbers the fonts of one family, as in Symbol1. */
const SYMBOL_FONT = /^(symbol|wingdings(?: [23])?|webdings)\d?$/i;
/** Word moves the characters of such fonts to this private range. */
const PRIVATE = /[\uf020-\uf0ff]/g;
const ALL = /[!-\xff\uf020-\uf0ff]/g;
/** Several look-alikes of these are written as the signs that the other readers use. */
const USUAL: Record<string, string> = { "🗹": "☒", "🗷": "☒", "⮽": "☒", "◻": "☐", "🞏": "☐" };

export const isSymbolFont = (font = ""): boolean => SYMBOL_FONT.test(font);

/** What a text shows in its font. In Symbol, an m is a μ, and a dose in μg would otherwise read as one in mg. */
export function shownIn(font: string | undefined, text: string, leftOut: LeftOut): string {
  const family = SYMBOL_FONT.exec(font ?? "")?.[1];
  return text.replace(family ? ALL : PRIVATE, (character) => {
    const shown = codePoint(family ?? "", character.charCodeAt(0) & 0xff)?.string;
    if (shown === undefined) leftOut.count("symbols");
    return shown === undefined ? "\ufffd" : (USUAL[shown] ?? shown);
  });
}

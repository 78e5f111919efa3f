import type { LeftOut } from "@/lib/base/text/left-out";
import { blackedOutTest, hiddenTextTest } from "./hidden-text";
import type { Box, Pdf } from "./pdfium";

/** A drawn sign, which may stand for several characters. Its place is given as if its line ran from left to right. */
export interface Glyph {
  text: string;
  left: number;
  right: number;
  baseline: number;
  size: number;
  /** In quarter turns. */
  turn: number;
  /** PDFium has found a gap between words before it. */
  followsGap: boolean;
}

export const RIGHT_TO_LEFT = /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}]/u;
// Some fonts map characters to the radicals, ligatures and letter forms that look like them.
const LOOKALIKES = /[\u2f00-\u2fdf\ufb00-\ufb06\ufb1d-\ufdff\ufe70-\ufefc]/g;
const LINE_END_HYPHEN = 2;
/** Some programs make bold type by printing each letter again, a little to the side. */
const OVERPRINT_SHIFT = 0.12;

function turned(x: number, y: number, turn: number): [along: number, across: number] {
  return (
    (
      [
        [x, y],
        [y, -x],
        [-x, -y],
        [-y, x],
      ] as [number, number][]
    )[turn] ?? [x, y]
  );
}

/**
 * PDFium reverses right-to-left text letter by letter, and with it the letters of a ligature, unless the font gave that
 * as one character. Those are lam with alef, and the word Allah.
 */
function inWritingOrder(ligature: string): string {
  if (ligature.length < 2 || !RIGHT_TO_LEFT.test(ligature) || /^ل[اأإآ]|^الله/.test(ligature)) return ligature;
  const signs = [...ligature];
  const isMark = (sign: string): boolean => /\p{M}/u.test(sign);
  return [...signs.filter((sign) => !isMark(sign)).reverse(), ...signs.filter(isMark)].join("");
}

/** Makes a test of whether a glyph has been drawn before in nearly the same place. */
function overprintTest(): (glyph: Glyph) => boolean {
  const seen = new Map<string, Glyph[]>();
  return (glyph) => {
    const { text, left, right, baseline, size } = glyph;
    const near = Math.min(size * OVERPRINT_SHIFT, (right - left) / 2);
    const key = `${text} ${Math.round(left / size)}`;
    const others = seen.get(key) ?? [];
    seen.set(key, others);
    const isSame = (other: Glyph): boolean =>
      Math.abs(other.left - left) < near && Math.abs(other.baseline - baseline) < near;
    return others.slice(-200).some(isSame) || !others.push(glyph);
  };
}

/** The glyphs that can be seen, in the order in which PDFium reads them. */
export function glyphsOn(pdf: Pdf, page: number, isScan: boolean, bars: Box[], leftOut: LeftOut): Glyph[] {
  const { api } = pdf;
  const textPage = api.FPDFText_LoadPage(page);
  const count = api.FPDFText_CountChars(textPage);
  const boxFrom = ([left = 0, top = 0, right = 0, bottom = 0]: number[]): Box => ({ left, top, right, bottom });
  const boxAt = (index: number): Box =>
    boxFrom(pdf.numbers("float", 4, (at) => api.FPDFText_GetLooseCharBox(textPage, index, at)));
  const sheet = boxFrom(pdf.numbers("float", 4, (at) => api.FPDF_GetPageBoundingBox(page, at)));
  const isHidden = hiddenTextTest(pdf, page, isScan);
  const isBlackedOut = blackedOutTest(pdf, page, bars);

  function boxOfObject(object: number, first: number): Box {
    let last = first;
    while (last + 1 < count && api.FPDFText_GetTextObject(textPage, last + 1) === object) last++;
    const start = boxAt(first);
    const end = boxAt(last);
    return {
      left: Math.min(start.left, end.left),
      right: Math.max(start.right, end.right),
      bottom: Math.min(start.bottom, end.bottom),
      top: Math.max(start.top, end.top),
    };
  }

  function lookOf(object: number, index: number): { size: number; turn: number; isHidden: boolean } {
    const [a = 1, b = 0, c = 0, d = 1] = pdf.numbers("float", 6, (at) => api.FPDFText_GetMatrix(textPage, index, at));
    const size = Math.abs(api.FPDFText_GetFontSize(textPage, index) * Math.hypot(c, d)) || 1;
    const turn = (Math.round(Math.atan2(b, a) / (Math.PI / 2)) + 4) % 4;
    return { size, turn, isHidden: isHidden(object, () => boxOfObject(object, index)) };
  }

  const glyphs: Glyph[] = [];
  const looks = new Map<number, ReturnType<typeof lookOf>>();
  let followsGap = false;
  let last = { object: 0, x: NaN, y: NaN };
  for (let index = 0; index < count; index++) {
    const code = api.FPDFText_GetUnicode(textPage, index);
    const character = code === LINE_END_HYPHEN ? "-" : String.fromCodePoint(code > 0x10ffff ? 0xfffd : code);
    if (/\s/.test(character)) {
      followsGap ||= !/[\r\n]/.test(character);
      continue;
    }
    const object = api.FPDFText_GetTextObject(textPage, index);
    const look = looks.get(object) ?? lookOf(object, index);
    looks.set(object, look);
    const box = boxAt(index);
    const isOffPage =
      box.right < sheet.left || box.left > sheet.right || box.top < sheet.bottom || box.bottom > sheet.top;
    if (look.isHidden || isOffPage || isBlackedOut(box)) {
      leftOut.count("hiddenText");
      continue;
    }
    const text = code < 32 && code !== LINE_END_HYPHEN ? "\ufffd" : character;
    const [x = 0, y = 0] = pdf.numbers("double", 2, (atX, atY) =>
      api.FPDFText_GetCharOrigin(textPage, index, atX, atY),
    );
    const before = glyphs.at(-1);
    if (before && object === last.object && x === last.x && y === last.y && !followsGap) {
      before.text += text;
      continue;
    }
    const { size, turn } = look;
    const ends = [turned(box.left, box.bottom, turn)[0], turned(box.right, box.top, turn)[0]];
    glyphs.push({
      text,
      left: Math.min(...ends),
      right: Math.max(...ends),
      baseline: turned(x, y, turn)[1],
      size,
      turn,
      followsGap,
    });
    followsGap = false;
    last = { object, x, y };
  }
  api.FPDFText_ClosePage(textPage);
  for (const glyph of glyphs)
    glyph.text = inWritingOrder(glyph.text).replace(LOOKALIKES, (sign) => sign.normalize("NFKC"));
  const isOverprint = overprintTest();
  return glyphs.filter((glyph) => !isOverprint(glyph));
}

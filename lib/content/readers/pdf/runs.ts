import { type Glyph, RIGHT_TO_LEFT } from "./glyphs";
import type { Box } from "./pdfium";

/** A stretch of a line with no wide gap in it: a line of prose, or of one cell. */
export interface Run {
  text: string;
  left: number;
  right: number;
  baseline: number;
  size: number;
}

// All as shares of the font's size.
const SAME_LINE = 0.6;
const WORD_GAP = 0.15;
const CELL_GAP = 1.2;
const MAX_JUSTIFIED_GAP = 6;
const RULED_GAP = 0.25;

const isMark = ({ text }: Glyph): boolean => /^\p{M}/u.test(text);

function linesOf(glyphs: Glyph[]): Glyph[][] {
  const lines: Glyph[][] = [];
  let largest: Glyph | undefined;
  for (const glyph of glyphs) {
    const size = Math.max(glyph.size, largest?.size ?? 0);
    const goesOn = glyph.turn === largest?.turn && Math.abs(glyph.baseline - largest.baseline) < size * SAME_LINE;
    if (goesOn || (largest && isMark(glyph))) lines.at(-1)?.push(glyph);
    else lines.push([glyph]);
    if ((!goesOn && !isMark(glyph)) || glyph.size > (largest?.size ?? 0)) largest = glyph;
  }
  return lines;
}

/** From left to right, with each vowel mark joined to the letter that it stands over. */
function inVisualOrder(line: Glyph[]): Glyph[] {
  const letters = line
    .filter((glyph) => !isMark(glyph))
    .sort((first, second) => first.left + first.right - second.left - second.right);
  for (const mark of line.filter(isMark)) {
    const middle = (mark.left + mark.right) / 2;
    const letter = letters.find(({ right }) => right >= middle) ?? letters.at(-1);
    if (letter) letter.text += mark.text;
  }
  return letters.map((glyph, index) => {
    const gap = glyph.left - (letters[index - 1]?.right ?? glyph.left);
    return { ...glyph, followsGap: gap > glyph.size * WORD_GAP };
  });
}

/** Reverses each stretch that begins and ends with a sign of one direction, and has none of the other in it. */
function reverseStretches(signs: string[], belongs: (sign: string) => boolean, ends: (sign: string) => boolean): void {
  for (let start = 0; start < signs.length; start++) {
    if (!belongs(signs[start] as string)) continue;
    let last = start;
    for (let next = start + 1; next < signs.length && !ends(signs[next] as string); next++)
      if (belongs(signs[next] as string)) last = next;
    signs.splice(start, last - start + 1, ...signs.slice(start, last + 1).reverse());
    start = last;
  }
}

/** Puts signs from the order in which they are seen into that in which they are read. */
function inReadingOrder(signs: string[]): string[] {
  const isRight = (sign: string): boolean => RIGHT_TO_LEFT.test(sign) && !/\p{N}/u.test(sign);
  const isLeft = (sign: string): boolean => /\p{L}/u.test(sign) && !isRight(sign);
  const isMostlyRight = signs.filter(isRight).length * 2 >= signs.filter(isLeft).length;
  const ordered = [...signs];
  if (isMostlyRight) reverseStretches(ordered.reverse(), (sign) => isLeft(sign) || /\p{N}/u.test(sign), isRight);
  else reverseStretches(ordered, isRight, isLeft);
  return ordered;
}

function signsOf(glyphs: Glyph[]): string[] {
  return glyphs.flatMap(({ text, left, baseline, size, followsGap }, index) => {
    const before = glyphs[index - 1];
    if (!before) return text;
    const followsIndex = before.size < size * 0.85 && left - before.right > size * WORD_GAP;
    if (followsGap || followsIndex) return [" ", text];
    // Mark superscripts with ^, or 10⁶ would read as 106.
    const isRaised =
      /^[\d+−-]/.test(text) && size < before.size * 0.85 && baseline - before.baseline > before.size * 0.15;
    return isRaised ? `^${text}` : text;
  });
}

/** In a narrow column, the spaces of a justified line can be as wide as those between cells, but they are all alike. */
function isJustified(line: Glyph[]): boolean {
  const starts = line.flatMap((glyph, index) =>
    index > 0 && glyph.followsGap ? { glyph, gap: glyph.left - (line[index - 1] as Glyph).right } : [],
  );
  const first = starts[0];
  if (!first || starts.length < 2 || first.gap > first.glyph.size * MAX_JUSTIFIED_GAP) return false;
  const areAlike = starts.every(({ glyph, gap }) => Math.abs(gap - first.gap) < glyph.size * WORD_GAP);
  return areAlike && starts.some(({ glyph }) => /\p{Ll}/u.test(glyph.text));
}

function runsIn(line: Glyph[], rules: Box[]): Run[] {
  const hasRightToLeft = line.some(({ text }) => RIGHT_TO_LEFT.test(text));
  const cellGap = isJustified(line) ? Infinity : CELL_GAP;
  const groups: Glyph[][] = [];
  for (const glyph of hasRightToLeft ? inVisualOrder(line) : line) {
    const { left, baseline, size, turn } = glyph;
    const before = groups.at(-1)?.at(-1);
    const gap = before ? left - before.right : Infinity;
    const divides = (rule: Box): boolean =>
      rule.right > left - gap && rule.left < left && rule.bottom <= baseline && rule.top >= baseline + size / 2;
    const isRuled = before && turn === 0 && gap > size * RULED_GAP && rules.some(divides);
    const goesBack = before && glyph.right < before.left - size;
    if (!before || gap > Math.max(size, before.size) * cellGap || isRuled || goesBack) groups.push([glyph]);
    else groups.at(-1)?.push(glyph);
  }
  return groups.map((glyphs) => {
    const { baseline, size } = glyphs.reduce((one, other) => (other.size > one.size ? other : one));
    const signs = hasRightToLeft ? inReadingOrder(signsOf(glyphs)) : signsOf(glyphs);
    return { text: signs.join(""), left: glyphs[0]?.left ?? 0, right: glyphs.at(-1)?.right ?? 0, baseline, size };
  });
}

export const runsOf = (glyphs: Glyph[], rules: Box[]): Run[] => linesOf(glyphs).flatMap((line) => runsIn(line, rules));

import { formulaAt, MATHS_ENVIRONMENT } from "@/lib/base/markdown/maths-syntax";

const FENCE = /^[\s>]*(?:(?:[-*+]|\d+[.)])\s+)?(`{3,}(?=[^`]*$)|~{3,})(.*)$/;
const ONLY_MARKERS = /^[-*+_=#>|`~$\\:\s]*(\d{1,9}[.)]?[-*_`~\s]*|\[[ x]?\]?\s*)?$/;
/** Two words in a row, which show that a "$" did not open a formula. */
const PROSE_WORDS = / [a-z]{3,} [a-z]{3,} /;
const FORMULA_MARKS = new RegExp(
  String.raw`\x60[^\x60\n]*(?:\x60|$)|\$\$|\\[\\[\]()]|\\(?:begin|end)\{${MATHS_ENVIRONMENT.source}\}`,
  "g",
);
const CLOSERS: Record<string, string> = { $$: "$$", "\\[": "\\]", "\\(": "\\)" };
const MAX_HELD_FORMULA = 2000;
const MAX_HELD_INLINE = 120;
const MAX_MENDED_LINE = 5000;

interface MendedTail {
  text: string;
  inOpenFence: boolean;
}

/** The end of a text that is still arriving, with half-written syntax closed or held back, so that none flashes by. */
export function mendTail(tail: string): MendedTail {
  const lines = tail.split("\n");
  const unfinished = lines.pop() ?? "";
  let fence: string | undefined;
  let proseStart = 0;
  for (const [index, line] of lines.entries()) {
    const [, marker, rest] = FENCE.exec(line) ?? [];
    if (!fence) fence = marker;
    else if (marker?.startsWith(fence) && !rest?.trim()) {
      fence = undefined;
      proseStart = index + 1;
    }
  }
  if (fence)
    return {
      text: [...lines, /^[\s>]*(`+|~+)\s*$/.test(unfinished) ? "" : unfinished].join("\n").trimEnd(),
      inOpenFence: true,
    };

  const prose = lines.splice(proseStart);
  // A header row is a paragraph until the row of dashes under it is whole.
  const isRow = (line: string | undefined): boolean => line?.trimStart().startsWith("|") ?? false;
  const rows = prose.length - 1 - prose.findLastIndex((line) => !isRow(line));
  const endsAfterHeader = rows === 1 && !unfinished.trim();
  const isTableIncomplete = rows < 2 && (isRow(unfinished) || endsAfterHeader);
  if (isTableIncomplete) prose.length -= rows;
  else if (!ONLY_MARKERS.test(unfinished.slice(0, 200)) && !FENCE.test(unfinished)) prose.push(unfinished);
  else prose.push("");

  const text = withoutOpenFormula(prose.join("\n"));
  const lineStart = text.lastIndexOf("\n") + 1;
  const mended =
    text.length - lineStart > MAX_MENDED_LINE ? text : text.slice(0, lineStart) + mendLine(text.slice(lineStart));
  return { text: [...lines, mended].join("\n").trimEnd(), inOpenFence: false };
}

/** Cuts off a formula that is not closed yet. One that is very long or spans paragraphs is taken for plain text. */
function withoutOpenFormula(text: string): string {
  let open: { index: number; closer: string } | undefined;
  for (const { 0: mark, index } of text.matchAll(FORMULA_MARKS)) {
    const closer = mark.startsWith("\\begin") ? mark.replace("begin", "end") : CLOSERS[mark];
    if (!open && closer) open = { index, closer };
    else if (mark === open?.closer) open = undefined;
  }
  if (!open) return text;
  const formula = text.slice(open.index);
  const mayStillClose = formula.length < MAX_HELD_FORMULA && !/\S\n\n/.test(formula);
  return mayStillClose ? text.slice(0, open.index) : text;
}

/** Closes the emphasis and code spans left open in the last line, and hides a half-written link, image or formula. */
function mendLine(line: string): string {
  const open: string[] = [];
  const close = (text: string): string => {
    let rest = text.trimEnd();
    // An opener with nothing after it is dropped rather than closed.
    for (let last = open.at(-1); last && rest.endsWith(last); last = open.at(-1)) {
      rest = rest.slice(0, -last.length).trimEnd();
      open.pop();
    }
    return rest + open.reverse().join("");
  };
  const marks = /\\.?|`+|\*+|_+|~+|\$|!?\[|!$/g;
  // Not matchAll, because the loop moves `lastIndex` past formulas, code spans and links.
  for (let match = marks.exec(line); match; match = marks.exec(line)) {
    const { 0: mark, index } = match;
    const before = line.slice(0, index);
    const after = line.slice(index + mark.length);
    const formula = mark[0] === "$" || mark[0] === "\\" ? formulaAt(line.slice(index)) : undefined;
    // In "$30-$" the last sign may yet open a second price.
    const mayBePrices = formula && index + formula.raw.length === line.length && /[-–—/:]\$$/.test(formula.raw);
    if (mayBePrices) return mendLine(line.slice(0, -1));
    if (formula) marks.lastIndex = index + formula.raw.length;
    else if (mark[0] === "`") {
      const end = after.indexOf(mark);
      if (end === -1) return after.trim() ? close(line.replace(/[`\s]+$/, "") + mark) : close(before);
      marks.lastIndex += end + mark.length;
    } else if (mark === "!") return close(line);
    else if (!after) return close(before);
    else if (mark === "$") {
      const startsLikeFormula = /^([a-zA-Z\\({|]|\d[^$]*[\\^_=])[^$]*$/.test(after);
      const isOpenFormula = startsLikeFormula && after.length < MAX_HELD_INLINE && !PROSE_WORDS.test(after);
      if (isOpenFormula) return close(before);
    } else if (mark.endsWith("[")) {
      const [whole, label, target] = /^([^[\]]{0,300})(?:$|\]$|\]\([^)]*$|(\]\([^)]*\)))/.exec(after) ?? [];
      // Brackets that hold a citation ([1]) or a footnote ([^a]), or follow a word (a[i]), are not a link.
      if (target) marks.lastIndex += whole?.length ?? 0;
      else if (label !== undefined && !/^(\d+\]?|\^.*)$/.test(after) && !/\w$/.test(before))
        return mark === "[" ? mendLine(before + label) : close(before);
    } else if (/^(\*{1,3}|_{1,2}|~~)$/.test(mark)) {
      const withinWord = /[a-zA-Z\d)\]]$/.test(before) && /^[a-zA-Z\d(]/.test(after);
      const canClose = /\S$/.test(before);
      // What remains of the mark after it has closed as many open spans as it can.
      let closing = canClose ? mark : "";
      while (open.length > 0 && closing.startsWith(open.at(-1) as string)) {
        const opener = open.pop() as string;
        closing = closing.slice(opener.length);
      }
      const closedNothing = closing === mark || !canClose;
      // Not in a pattern of file names, such as *.py.
      if (closedNothing && /^[^\s.]/.test(after) && !withinWord) open.push(mark);
    }
  }
  return open.length > 0 ? close(line) : line;
}

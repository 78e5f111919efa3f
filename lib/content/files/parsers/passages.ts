import type { Passage } from "@/lib/base/domain/file";
import { splitText } from "@/lib/base/text/split-text";

// Small embedding models read at most 512 tokens, and a passage's headings count toward that.
const PASSAGE_TOKENS = 300;
const MAX_LABEL_LENGTH = 200;
const LINE = /^ {0,3}(?:(`{3,}|~{3,})|(#{1,6})[ \t]+(.*))/gm;

export function passagesOf(text: string, place: Omit<Passage, "text"> = {}): Passage[] {
  return splitText(text, PASSAGE_TOKENS).map((piece) => ({ text: piece, ...place }));
}

/** Splits a table. Each passage after the first repeats the header in `columns`, so that its rows make sense. */
export function tablePassages(text: string, place: Omit<Passage, "text"> = {}, header = text): Passage[] {
  const columns = /\S.*/.exec(header.slice(0, 2000))?.[0].slice(0, 2 * MAX_LABEL_LENGTH);
  return passagesOf(text, place).map((passage, index) => (index > 0 ? { ...passage, columns } : passage));
}

/** Splits Markdown at its headings. Each passage records the path of headings above it. */
export function markdownPassages(text: string): Passage[] {
  const sections: Passage[][] = [];
  const path: string[] = [];
  let start = 0;
  let headingEnd = 0;
  let fence = "";
  function close(end: number): void {
    const heading = path.filter(Boolean).join(" › ").slice(-MAX_LABEL_LENGTH);
    sections.push(passagesOf(text.slice(start, end), heading ? { heading } : {}));
    start = end;
  }
  for (const { 0: line, 1: marker, 2: level, 3: title = "", index } of text.matchAll(LINE)) {
    if (marker && !fence) fence = marker;
    else if (marker?.startsWith(fence)) fence = "";
    if (fence || !level) continue;
    // A heading that is directly followed by another heading stays in the same section as that one.
    if (text.slice(headingEnd, index).trim()) close(index);
    path.length = level.length - 1;
    path.push(title.trim());
    headingEnd = index + line.length;
  }
  close(text.length);
  return sections.flat();
}

import type { FileDetails, Passage } from "@/lib/base/domain/file";

const RECOGNIZED = "recognized from a picture, so it may have errors";

/** What a model has to know about how a file was read. Undefined if its text is all there is to it. */
export function readingNoteOf({ leftOut = [], otherEncodings, scannedPages }: FileDetails): string | undefined {
  const notes = [...leftOut];
  if (otherEncodings) notes.push("The file's encoding is a guess, so some letters may be wrong.");
  if (scannedPages) notes.push(`These pages are pictures, and were not read: ${scannedPages.slice(0, 20).join(", ")}.`);
  return notes.join(" ") || undefined;
}

export const originOf = ({ recognized }: Passage): string | undefined => (recognized ? RECOGNIZED : undefined);

/** Joins passages with [Page N] markers, so that the model can cite pages, and marks recognized text. */
export function markedText(passages: Passage[]): string {
  const marked = passages.map((passage, index) => {
    const before = passages[index - 1];
    const isNew = passage.page !== before?.page || (passage.recognized && !before?.recognized);
    const mark = [passage.page ? `Page ${passage.page}` : passage.recognized && "Text", originOf(passage)]
      .filter(Boolean)
      .join(", ");
    return isNew && mark ? `[${mark}]\n${passage.text}` : passage.text;
  });
  return marked.join("");
}

import type { PageStarts, RowInput } from "@/lib/base/domain/extraction";
import { readingNoteOf } from "@/lib/content/files/file-notes";
import { type FileRow, readPassages, requireFile, textOf } from "@/lib/content/files/files";
import { afterRecognition, isBeingRecognized } from "@/lib/content/files/recognition";
import type { Owner } from "@/lib/platform/actor";

/** A file as a text to extract from, or as media in the place of one. */
export async function inputOf(file: FileRow): Promise<RowInput> {
  const placeholder = `[The text is the attached ${file.kind}.]`;
  if (isBeingRecognized(file)) return { text: placeholder, scanId: file.id };
  if (file.passages === 0 || file.kind === "image") return { text: placeholder, mediaId: file.id };
  const passages = await readPassages(file);
  const pages: PageStarts = [];
  let start = 0;
  for (const { text, page } of passages) {
    if (page && page !== pages.at(-1)?.[1]) pages.push([start, page]);
    start += text.length;
  }
  const isRecognized = passages.some(({ recognized }) => recognized);
  const notes = [
    readingNoteOf(file.details),
    isRecognized && "Its text was recognized from pictures, so it may have errors.",
  ];
  const note = notes.filter(Boolean).join(" ");
  return {
    text: textOf(passages),
    ...(pages.length > 0 && { pages }),
    ...(note && { leftOut: [`${file.name}: ${note}`] }),
  };
}

/** Waits for the text of a scan. */
export async function withScanText(owner: Owner, input: RowInput, signal?: AbortSignal): Promise<RowInput> {
  return input.scanId ? inputOf(await afterRecognition(await requireFile(owner, input.scanId), signal)) : input;
}

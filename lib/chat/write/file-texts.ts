import type { Warning } from "@/lib/base/message/outcome";
import type { AttachmentPart } from "@/lib/base/message/part";
import type { ReplyConfig } from "@/lib/chat/resolve/resolve-reply";
import { markedText, readingNoteOf } from "@/lib/content/files/file-notes";
import { type FileRow, readPassages } from "@/lib/content/files/files";
import { isRecording } from "@/lib/content/files/transcripts";
import { quote } from "@/lib/models/prompts/quote";
import type { History } from "./history";

const textAttachment = (name: string, text: string): AttachmentPart => ({
  type: "attachment",
  name,
  text,
  verbatim: true,
});

/** Stands in a prompt for a file that is not there. */
export const fileNote = (name: string, why: string, more?: string): AttachmentPart =>
  textAttachment(name, `[The attached file ${JSON.stringify(name)} ${why}.]${more ? `\n${more}` : ""}`);

/** What the model needs to query the tables of files whose text it is not sent. */
export const outlinesOf = ({ tables }: History, files: FileRow[]): AttachmentPart[] =>
  files.flatMap(({ id, name }) => {
    const description = tables?.get(id)?.description;
    return description ? textAttachment(name, description) : [];
  });

/** A file's text as a prompt quotes it. With `number`, the model can cite it. */
export async function wholeText(
  { tables }: History,
  name: string,
  file: FileRow,
  number?: number,
): Promise<AttachmentPart> {
  const { description, replacesText } = tables?.get(file.id) ?? {};
  const note = readingNoteOf(file.details);
  if (description && replacesText) return textAttachment(name, note ? `${description}\n${note}` : description);
  const text = markedText(await readPassages(file));
  const transcriptOf = isRecording(file) ? file.kind : undefined;
  const quoted = quote("file", { number, name, transcriptOf, note }, text);
  return textAttachment(name, description ? `${quoted}\n\n${description}` : quoted);
}

/** The warnings for files that are too long to be sent whole, if nothing will send excerpts of them. */
export function knowledgeIsOff({ chain }: ReplyConfig, files: FileRow[]): Warning[] {
  if (chain.some(({ name }) => name === "knowledge")) return [];
  return files.map(({ name }) => ({
    code: "FILE_LEFT_OUT",
    message: `${name} was not sent: it outgrows the model's window, and the add-on Knowledge, which sends excerpts, is off.`,
  }));
}

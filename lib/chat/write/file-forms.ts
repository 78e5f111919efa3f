import { isParlorError } from "@/lib/base/errors/parlor-error";
import type { Warning } from "@/lib/base/message/outcome";
import { fileIdsIn } from "@/lib/base/message/part-contents";
import type { FileRow } from "@/lib/content/files/files";
import { afterRecognition, isBeingRecognized, withRecognizedText } from "@/lib/content/files/recognition";
import { isRecording } from "@/lib/content/files/transcripts";
import { mediaTokens } from "@/lib/models/prompts/sent-messages";
import { inputsOf } from "@/lib/models/providers/media-support";
import { findAdvisor } from "@/lib/steering/advisors/registry";
import { asHeardBy } from "./recordings";
import type { Writing } from "./writing";

/** What the strictest provider takes of a PDF. */
const MAX_PDF = { pages: 100, bytes: 14_000_000 };
const PDF_SHARE_OF_WINDOW = 0.6;

/** A file without passages is sent as its bytes. */
const asBytes = (file: FileRow): FileRow => ({ ...file, passages: 0 });

function whyNotAsPages(
  { resolved: { model, config } }: Writing,
  { size, details: { pages = 0 } }: FileRow,
): string | undefined {
  if (!inputsOf(model).pdf) return `${model.id} takes no PDF`;
  if (pages > MAX_PDF.pages || size > MAX_PDF.bytes) return "it has over 100 pages or 14 MB";
  if (mediaTokens({ pages }) > model.contextSize * PDF_SHARE_OF_WINDOW) return "its pages outgrow the model's window";
  const isGuarded = config.chain.some(({ name }) => findAdvisor(name)?.guard);
  return isGuarded ? "a content filter is on, which can only check text" : undefined;
}

async function whileRecognizing(
  { run }: Writing,
  work: (report: (percent: number) => void) => Promise<FileRow>,
): Promise<FileRow> {
  let shown: number | undefined;
  try {
    return await work((percent) => {
      if (percent !== shown) run.setActivity({ state: "recognizing", percent });
      shown = percent;
    });
  } finally {
    if (shown !== undefined) run.setActivity({ state: "writing" });
  }
}

async function pdfFor(writing: Writing, file: FileRow, warnings: Warning[]): Promise<FileRow> {
  const reason = file.details.sendsPages && whyNotAsPages(writing, file);
  if (file.details.sendsPages && !reason) return asBytes(file);
  if (reason) warnings.push({ code: "FILE_AS_TEXT", message: `Only the text of ${file.name} was sent: ${reason}.` });
  if (!isBeingRecognized(file)) return file;
  return whileRecognizing(writing, (report) => afterRecognition(file, writing.run.signal, report));
}

async function imageFor(writing: Writing, file: FileRow, warnings: Warning[]): Promise<FileRow> {
  const { run, resolved, history } = writing;
  const wasMade = history.messages.some(
    ({ role, parts }) => role === "assistant" && fileIdsIn(parts).includes(file.id),
  );
  if (wasMade || inputsOf(resolved.model).image !== false) return asBytes(file);
  const read = await whileRecognizing(writing, (report) => {
    if (!file.details.isRecognized) report(0);
    return withRecognizedText(file, run.signal);
  }).catch((error: unknown) => (isParlorError(error) && !run.signal.aborted ? file : Promise.reject(error)));
  if (read.passages > 0)
    warnings.push({
      code: "FILE_AS_TEXT",
      message: `The model cannot see ${file.name}, and was given only the text that was recognized in it.`,
    });
  return read;
}

/** The files as this model is to get them: as bytes where it takes those, and else as text. */
export async function inFormsFor(writing: Writing, files: FileRow[], warnings: Warning[]): Promise<FileRow[]> {
  const forms: FileRow[] = [];
  for (const file of files) {
    if (isRecording(file)) forms.push(await asHeardBy(writing, file, warnings));
    else if (file.kind === "image") forms.push(await imageFor(writing, file, warnings));
    else forms.push(file.kind === "pdf" ? await pdfFor(writing, file, warnings) : file);
  }
  return forms;
}

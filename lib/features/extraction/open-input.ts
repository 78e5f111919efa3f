import type { PageStarts, RowInput } from "@/lib/base/domain/extraction";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import type { AttachmentPart } from "@/lib/base/message/part";
import { mediaPart, requireSendable, whyNotSent } from "@/lib/chat/write/media";
import { type FileRow, findFiles, readPassages, requireFile, textOf } from "@/lib/content/files/files";
import { withRecognizedText } from "@/lib/content/files/recognition";
import type { Model } from "@/lib/models/model";
import type { OpenRun } from "@/lib/runs/run";
import { MAX_TEXT_LENGTH, TEXT_LIMIT } from "./extraction-input";
import { withScanText } from "./file-input";

/** What the model is to read. */
export interface OpenedInput {
  text: string;
  media: AttachmentPart[];
  /** What the model has to know of how the text was read. */
  notes: string[];
  /** The text in which evidence is looked for. Absent if there is none. */
  source?: string;
  pages?: PageStarts;
}

const MAX_MEDIA_BYTES = 14_000_000;

/** Those of a message's images and recordings that the model can take. The rest are named in warnings. */
async function openMedia(run: OpenRun, model: Model, ids: string[]): Promise<AttachmentPart[]> {
  const files = await findFiles(run.info, ids);
  const parts: AttachmentPart[] = [];
  let bytes = 0;
  for (const id of ids) {
    const file = files.get(id);
    bytes += file?.details.scaled?.size ?? file?.size ?? 0;
    const isTooMuch = parts.length > 0 && bytes > MAX_MEDIA_BYTES;
    const reason = file
      ? (whyNotSent(model, file) ?? (isTooMuch && "the others fill the request"))
      : "it has been deleted";
    if (file && !reason) parts.push(await mediaPart(model, file, ids.length > 1));
    else
      run.warnings.push({
        code: "FILE_LEFT_OUT",
        message: `${file?.name ?? "An attachment"} was not read: ${reason}.`,
      });
  }
  return parts;
}

/** "" if it shows none, or if recognizing it fails. */
async function textIn(image: FileRow, signal: AbortSignal): Promise<string> {
  try {
    return textOf(await readPassages(await withRecognizedText(image, signal)));
  } catch (error) {
    if (signal.aborted || !isParlorError(error)) throw error;
    return "";
  }
}

/** A picture goes as its text to a model that cannot see. For one that can, that text is only the evidence. */
async function openMediaFile(
  run: OpenRun,
  model: Model,
  file: FileRow,
  placeholder: string,
  needsSource: boolean,
): Promise<OpenedInput> {
  const cannotSee = whyNotSent(model, file) !== undefined;
  const source = (file.kind === "image" && (needsSource || cannotSee) && (await textIn(file, run.signal))) || undefined;
  if (source && cannotSee) {
    const message = `The model cannot see ${file.name}, and was given only the text that was recognized in it.`;
    run.warnings.push({ code: "FILE_AS_TEXT", message });
    return {
      text: source,
      source,
      media: [],
      notes: ["The text was recognized from a picture, so it may have errors."],
    };
  }
  requireSendable(model, file);
  return { text: placeholder, source, media: [await mediaPart(model, file)], notes: [] };
}

export async function openInput(
  run: OpenRun,
  model: Model,
  given: RowInput,
  needsSource: boolean,
): Promise<OpenedInput> {
  const { text, pages, mediaId, mediaIds = [], leftOut = [] } = await withScanText(run.info, given, run.signal);
  if (text.length > MAX_TEXT_LENGTH)
    throw new ParlorError("REQUEST_TOO_LARGE", `${TEXT_LIMIT}, and this one has more. Split it.`);
  if (mediaId) return openMediaFile(run, model, await requireFile(run.info, mediaId), text, needsSource);
  for (const message of leftOut) run.warnings.push({ code: "FILE_LEFT_OUT", message });
  return { text, source: text, pages, media: await openMedia(run, model, mediaIds), notes: leftOut };
}

import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Warning } from "@/lib/base/message/outcome";
import { fileIdsIn } from "@/lib/base/message/part-contents";
import type { FileRow } from "@/lib/content/files/files";
import { addTranscript } from "@/lib/content/files/transcripts";
import { beginsTurn } from "@/lib/models/prompts/sent-messages";
import { inputsOf } from "@/lib/models/providers/media-support";
import { whyNotSent } from "./media";
import { ownerOfReply } from "./open-reply";
import type { Writing } from "./writing";

/** A model of which nobody says that it hears is taken not to. */
function hears({ resolved: { model } }: Writing, file: FileRow): boolean {
  return inputsOf(model)[file.kind === "audio" ? "audio" : "video"] === true && !whyNotSent(model, file);
}

async function transcribed(writing: Writing, file: FileRow, warnings: Warning[]): Promise<FileRow> {
  const { run, history } = writing;
  const isNewest = fileIdsIn(history.messages.findLast(beginsTurn)?.parts ?? []).includes(file.id);
  run.setActivity({ state: "transcribing" });
  try {
    const read = await addTranscript(file, {
      owner: ownerOfReply(writing),
      conversationId: history.conversationId,
      signal: run.signal,
    });
    if (file.kind === "video")
      warnings.push({ code: "FILE_TRANSCRIBED", message: `The model was given only what is said in ${file.name}.` });
    return read;
  } catch (error) {
    if (run.signal.aborted || !isParlorError(error)) throw error;
    const message = `${file.name} could not be transcribed. ${error.message}`;
    if (isNewest) throw new ParlorError(error.code, message, error.details);
    warnings.push({ code: "FILE_LEFT_OUT", message });
    return file;
  } finally {
    run.setActivity({ state: "writing" });
  }
}

/** A recording as media if the model hears, and else as its transcript. */
export async function asHeardBy(writing: Writing, file: FileRow, warnings: Warning[]): Promise<FileRow> {
  if (hears(writing, file)) return { ...file, passages: 0 };
  return file.passages > 0 || !writing.resolved.config.transcribes ? file : transcribed(writing, file, warnings);
}

import type { Message } from "@/lib/base/message/message";
import type { Warning } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import { fileIdsIn } from "@/lib/base/message/part-contents";
import { readingNoteOf } from "@/lib/content/files/file-notes";
import { type FileRow, findFiles } from "@/lib/content/files/files";
import { freeTokens, plannedCut } from "@/lib/models/prompts/fit-request";
import { inputsOf } from "@/lib/models/providers/media-support";
import { beginsTurn } from "@/lib/models/prompts/sent-messages";
import { chooseFiles, type FileChoice } from "./choose-files";
import { inFormsFor } from "./file-forms";
import { fileNote, knowledgeIsOff, outlinesOf, wholeText } from "./file-texts";
import type { History } from "./history";
import { limitsOf, windowTokensOf } from "./limits";
import { formFor, mediaPart, whyNotSent } from "./media";
import { isUnqueried, ONLY_SOME_ROWS, partlySeen, withTableSize } from "./open-tables";
import { draftOf } from "./prepare";
import type { Writing } from "./writing";

const MAX_MEDIA_BYTES = 14_000_000;
const MAX_MEDIA_FILES = 20;
/**
 * The share of the free window that whole files may fill, with and without retrieved passages. The rest is for
 * advisors.
 */
const BESIDE_PASSAGES = 0.55;
const ALONE = 0.92;
/** The share of the window that documents may keep after the cut has passed their messages. */
const CARRIED = 1 / 3;

/**
 * Puts each attached file's text or bytes into its message. Texts from before the cut lead the prompt, and those
 * that do not fit are listed in `excerpted`. The files' sizes decide the cut, so this makes it.
 */
export async function openFiles(writing: Writing, warnings: Warning[]): Promise<History> {
  const { resolved, history, progress } = writing;
  const ids = [...(history.earlierFileIds ?? []), ...history.messages.flatMap(({ parts }) => fileIdsIn(parts))];
  if (ids.length === 0) return resolved.temporary ? withoutUnseenPictures(writing) : history;
  const found = await findFiles(resolved.config.user, ids);
  const rows = [...new Set(ids)].flatMap((id) => found.get(id) ?? []);
  const files = new Map(
    (await inFormsFor(writing, rows, warnings)).map((file) => [file.id, withTableSize(history, file)]),
  );
  const limits = limitsOf(writing);
  const held = limits.holding?.leftOut ?? 0;
  const firstWarnings: Warning[] = [];
  const opened = await openFrom(writing, files, held, firstWarnings);
  const leftOut = plannedCut(draftOf(resolved, opened.messages), limits);
  if (leftOut === held || !limits.holding || limits.mustHold) {
    warnings.push(...firstWarnings);
    return opened;
  }
  progress.cut = { leftOut, summarized: limits.holding.summarizedNow };
  return openFrom(writing, files, leftOut, warnings);
}

/** The pictures of a temporary chat come with their bytes, which only a model that sees may be sent. */
function withoutUnseenPictures({ resolved, history }: Writing): History {
  if (inputsOf(resolved.model).image === true) return history;
  const withoutBytes = (part: Part): Part => (part.type === "attachment" ? { ...part, data: undefined } : part);
  const messages = history.messages.map((message) => ({ ...message, parts: message.parts.map(withoutBytes) }));
  return { ...history, messages };
}

async function openFrom(
  writing: Writing,
  files: Map<string, FileRow>,
  leftOut: number,
  warnings: Warning[],
): Promise<History> {
  const { resolved, history } = writing;
  const { model, config } = resolved;
  const { model: scaled, window } = limitsOf(writing);
  const most = (window?.tokens ?? Infinity) / (scaled.tokenScale ?? 1);
  const free = Math.min(freeTokens(draftOf(resolved, history.messages), { model: scaled }), most);
  const first = leftOut - history.unread;
  const carriedRoom = (windowTokensOf(writing) * CARRIED) / (scaled.tokenScale ?? 1);
  const chooseWithin = (room: number): FileChoice => chooseFiles(history.messages, files, { first, room, carriedRoom });
  const alone = chooseWithin(free * ALONE);
  const hasPassages =
    config.collectionIds?.length ||
    history.project?.searched.length ||
    [...files.values()].some(({ id, passages }) => passages > 0 && !alone.whole.has(id));
  const { whole, carried } = hasPassages
    ? chooseWithin(Math.max(free * BESIDE_PASSAGES, free * ALONE - 10_000))
    : alone;
  const isExcerpted = ({ id, passages }: FileRow): boolean => passages > 0 && !whole.has(id);

  const media = [...files.values()].filter((file) => file.passages === 0 && whole.has(file.id));
  const isTight = media.reduce((sum, file) => sum + formFor(model, file).size, 0) > MAX_MEDIA_BYTES;
  const opened = new Set(carried.map(({ id }) => id));
  let bytes = 0;
  let count = 0;

  async function open(part: Part, isNewest: boolean): Promise<Part> {
    if (part.type !== "attachment" || !part.fileId) return part;
    const { name } = part;
    const file = files.get(part.fileId);
    // The model knows what it asked a tool to draw, so such a picture is shown to it only if that costs no warning.
    if (part.callId && (!file || inputsOf(model).image !== true)) return part;
    const notSent = (why: string): Part => {
      if (part.callId) return part;
      warnings.push({ code: "FILE_LEFT_OUT", message: `${name} was not sent: ${why}.` });
      return fileNote(name, `is not shown to you: ${why}`);
    };
    if (!file) return notSent("it has been deleted");
    if (opened.has(file.id)) return fileNote(name, "is attached again further on");
    opened.add(file.id);
    const caution = isUnqueried(history, file) ? `. ${ONLY_SOME_ROWS}` : "";
    if (isExcerpted(file))
      return fileNote(
        name,
        `does not fit here. You can see only those of its passages, if any, that are quoted with the newest message${caution}`,
        [readingNoteOf(file.details), history.tables?.get(file.id)?.description].filter(Boolean).join("\n"),
      );
    if (file.passages > 0) return wholeText(history, name, file);
    const reason = whyNotSent(model, file);
    if (reason) return notSent(reason);
    bytes += isTight ? (file.details.scaled?.size ?? file.size) : formFor(model, file).size;
    const fits = whole.has(file.id) && bytes <= MAX_MEDIA_BYTES && count < MAX_MEDIA_FILES;
    if (!isNewest && !fits) return notSent("newer messages and media fill the request");
    count++;
    return { ...(await mediaPart(model, file, isTight)), callId: part.callId };
  }

  const messages = [...history.messages];
  const newest = messages.findLastIndex(beginsTurn);
  for (let index = messages.length - 1; index >= 0; index--) {
    const message = messages[index] as Message;
    if (fileIdsIn(message.parts).length === 0) continue;
    const parts: Part[] = [];
    for (const part of message.parts) parts.push(await open(part, index >= newest));
    messages[index] = { ...message, parts };
  }
  const question = messages[newest];
  const sentIds = new Set(history.messages.slice(Math.max(0, first)).flatMap(({ parts }) => fileIdsIn(parts)));
  const outlines = outlinesOf(
    history,
    [...files.values()].filter((file) => isExcerpted(file) && !sentIds.has(file.id)),
  );
  if (question && carried.length + outlines.length > 0) {
    const texts = [...(await Promise.all(carried.map((file) => wholeText(history, file.name, file)))), ...outlines];
    const leading = texts.map((text) => ({ ...text, leading: true }));
    messages[newest] = { ...question, parts: [...leading, ...question.parts] };
  }
  const excerpted = [...files.values()].filter(isExcerpted);
  warnings.push(...knowledgeIsOff(config, excerpted));
  warnings.push(...excerpted.filter((file) => isUnqueried(history, file)).map(partlySeen));
  const hasWholeTexts = [...files.values()].some(({ id, passages }) => passages > 0 && whole.has(id));
  return { ...history, messages, excerpted, hasWholeTexts: hasWholeTexts || history.hasWholeTexts };
}

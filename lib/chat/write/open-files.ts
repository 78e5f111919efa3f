import type { Passage } from "@/lib/base/domain/file";
import type { Message } from "@/lib/base/message/message";
import type { Warning } from "@/lib/base/message/outcome";
import type { AttachmentPart, Part } from "@/lib/base/message/part";
import { fileIdsIn } from "@/lib/base/message/part-contents";
import { type FileRow, findFiles, readPassages } from "@/lib/content/files/files";
import { freeTokens, plannedCut } from "@/lib/models/prompts/fit-request";
import { quote } from "@/lib/models/prompts/quote";
import { beginsTurn, mediaTokens, tokensOf } from "@/lib/models/prompts/sent-messages";
import type { History } from "./history";
import { limitsOf } from "./limits";
import { formFor, mediaPart, whyNotSent } from "./media";
import { draftOf } from "./prepare";
import type { Writing } from "./writing";

const MAX_MEDIA_BYTES = 14_000_000;
const MAX_MEDIA_FILES = 20;
const FRAME_TOKENS = 60;
const TOKENS_PER_PAGE = 4;
/**
 * The share of the free window that whole files may fill, with and without retrieved passages. The rest is for
 * advisors.
 */
const BESIDE_PASSAGES = 0.55;
const ALONE = 0.92;

/** Joins passages with [Page N] markers, so that the model can cite pages. */
function withPages(passages: Passage[]): string {
  return passages
    .map(({ text, page }, index) => (page && page !== passages[index - 1]?.page ? `[Page ${page}]\n${text}` : text))
    .join("");
}

const textAttachment = (name: string, text: string): AttachmentPart => ({
  type: "attachment",
  name,
  text,
  verbatim: true,
});
const note = (name: string, why: string): AttachmentPart =>
  textAttachment(name, `[The attached file ${JSON.stringify(name)} ${why}.]`);

/**
 * Chooses the files to send whole, among those of the messages from `first` on: newest first, as long as they fit
 * together with the messages after them.
 */
function chooseWhole(messages: Message[], first: number, files: Map<string, FileRow>, room: number): Set<string> {
  const whole = new Set<string>();
  const seen = new Set<string>();
  const newest = messages.findLastIndex(beginsTurn);
  for (let index = messages.length - 1; index >= Math.max(0, Math.min(first, newest)); index--) {
    const message = messages[index] as Message;
    if (index < newest) room -= tokensOf(message);
    const attached = fileIdsIn(message.parts).flatMap((id) => {
      if (seen.has(id)) return [];
      seen.add(id);
      return files.get(id) ?? [];
    });
    const costOf = ({ passages, tokens, details, mediaType, size }: FileRow): number =>
      passages > 0 ? tokens + FRAME_TOKENS + (details.pages ?? 0) * TOKENS_PER_PAGE : mediaTokens({ mediaType, size });
    // Media first, then texts from shortest to longest.
    attached.sort(
      (first, second) => Math.sign(first.passages) - Math.sign(second.passages) || first.tokens - second.tokens,
    );
    for (const file of attached) {
      // Media in the newest turn is chosen even if it does not fit.
      const mayBeSkipped = file.passages > 0 || index < newest;
      if (costOf(file) > room && mayBeSkipped) continue;
      room -= costOf(file);
      whole.add(file.id);
    }
  }
  return whole;
}

/**
 * Puts each attached file's text or bytes into its message. Texts that do not fit, or that lie before the cut, are
 * listed in `excerpted`. The files' sizes decide the cut, so this makes it.
 */
export async function openFiles(writing: Writing, warnings: Warning[]): Promise<History> {
  const { resolved, history, progress } = writing;
  const ids = history.messages.flatMap(({ parts }) => fileIdsIn(parts));
  if (ids.length === 0) return history;
  const files = await findFiles(resolved.config.user, ids);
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
  const isExcerpted = ({ id, passages }: FileRow): boolean => passages > 0 && !whole.has(id);
  let whole = chooseWhole(history.messages, first, files, free * ALONE);
  if (config.collectionIds?.length || [...files.values()].some(isExcerpted))
    whole = chooseWhole(history.messages, first, files, Math.max(free * BESIDE_PASSAGES, free * ALONE - 10_000));

  const media = [...files.values()].filter((file) => file.passages === 0 && whole.has(file.id));
  const isTight = media.reduce((sum, file) => sum + formFor(model, file).size, 0) > MAX_MEDIA_BYTES;
  const opened = new Set<string>();
  let bytes = 0;
  let count = 0;

  async function open(part: Part, isNewest: boolean): Promise<Part> {
    if (part.type !== "attachment" || !part.fileId) return part;
    const { name } = part;
    const file = files.get(part.fileId);
    const notSent = (why: string): Part => {
      warnings.push({ code: "FILE_LEFT_OUT", message: `${name} was not sent: ${why}.` });
      return note(name, `is not shown to you: ${why}`);
    };
    if (!file) return notSent("it has been deleted");
    if (opened.has(file.id)) return note(name, "is attached again further on");
    opened.add(file.id);
    const unreadPages = file.details.scannedPages?.slice(0, 20).join(", ");
    const unread = unreadPages ? `. These pages of it are pictures, and were not read: ${unreadPages}` : "";
    if (isExcerpted(file))
      return note(
        name,
        `does not fit here. You can see only those of its passages, if any, that are quoted with the newest message${unread}`,
      );
    if (file.passages > 0)
      return textAttachment(name, quote("file", { name, unreadPages }, withPages(await readPassages(file))));
    const reason = whyNotSent(model, file);
    if (reason) return notSent(reason);
    bytes += isTight ? (file.details.scaled?.size ?? file.size) : formFor(model, file).size;
    const fits = whole.has(file.id) && bytes <= MAX_MEDIA_BYTES && count < MAX_MEDIA_FILES;
    if (!isNewest && !fits) return notSent("newer messages and media fill the request");
    count++;
    return mediaPart(model, file, isTight);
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
  const excerpted = [...files.values()].filter(isExcerpted);
  if (!config.chain.some(({ name }) => name === "knowledge"))
    for (const { name } of excerpted)
      warnings.push({
        code: "FILE_LEFT_OUT",
        message: `${name} was not sent: it outgrows the model's window, and the advisor "knowledge", which sends excerpts, is off.`,
      });
  const hasWholeTexts = [...files.values()].some(({ id, passages }) => passages > 0 && whole.has(id));
  return { ...history, messages, excerpted, hasWholeTexts };
}

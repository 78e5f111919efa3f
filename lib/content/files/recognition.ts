// Text recognition (OCR): a PDF's scanned pages by a job, and an image when its text is first needed.
import { setTimeout as sleep } from "node:timers/promises";
import type { Transaction } from "@/db/database";
import { settings } from "@/lib/base/config/settings";
import type { FileDetails, Passage, Recognition } from "@/lib/base/domain/file";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import { cancelJob, enqueueJob, type JobType, readJob } from "@/lib/platform/jobs/jobs";
import { inBatches } from "@/lib/platform/storage/batches";
import { type FileRow, findFiles, readBytes, readPassages, requireFile } from "./files";
import { readerSlot, UNREAD_PAGE } from "./parsers/reading";
import { changeFile, replaceText } from "./replace-text";

/** Each few pages get a process of their own, under the caps for reading a file. */
const PAGES_PER_PROCESS = 3;
/** Storing a step rewrites all of a file's passages, so a longer file takes more pages in each. */
const PASSAGES_PER_FURTHER_PAGE = 200;
const POLL_MS = 250;
const NO_TEXT = "[This page is a picture, and no text was recognized in it.]\n\n";

export const isBeingRecognized = ({ details }: Pick<FileRow, "details">): boolean =>
  details.recognition?.status === "running";

async function recognizeIn(bytes: Buffer, pages: number[] | undefined, signal?: AbortSignal): Promise<Passage[]> {
  const recognize = { pages, languagesFolder: settings().ocrFolder };
  return (await readerSlot.get()("", [bytes], signal, { recognize })).passages;
}

/** A PDF's passages, with what is recognized on some of its pages in the place of their notes. */
export async function withRecognizedPages(
  bytes: Buffer,
  passages: Passage[],
  pages: number[],
  signal?: AbortSignal,
): Promise<Passage[]> {
  const found: Passage[] = [];
  for (const batch of inBatches(pages, PAGES_PER_PROCESS)) found.push(...(await recognizeIn(bytes, batch, signal)));
  const blank = pages.filter((page) => !found.some((passage) => passage.page === page));
  const kept = passages.filter(({ text, page = 0 }) => text !== UNREAD_PAGE || !pages.includes(page));
  return [...found, ...blank.map((page) => ({ text: NO_TEXT, page })), ...kept].sort(
    (first, second) => (first.page ?? 0) - (second.page ?? 0),
  );
}

/** The details of a file whose next step has been queued, or that has no scanned pages left. */
export async function withNextStep(
  file: Pick<FileRow, "id" | "userId" | "workspaceId">,
  details: FileDetails,
  transaction: Transaction,
): Promise<FileDetails> {
  const { scannedPages = [], recognition, ...others } = details;
  const total = recognition?.total ?? scannedPages.length;
  if (total === 0) return details;
  const done = total - scannedPages.length;
  if (done === total) return { ...others, recognition: { status: "done", done, total } };
  const jobId = await enqueueJob(transaction, recognitionJob, { ...ownerOf(file), id: file.id });
  return { ...details, recognition: { status: "running", done, total, jobId } };
}

function ended(
  { recognition, ...details }: FileDetails,
  status: Recognition["status"],
  problem?: string,
): FileDetails | undefined {
  if (recognition?.status !== "running") return undefined;
  return { ...details, recognition: { status, done: recognition.done, total: recognition.total, problem } };
}

/** Each job takes one step and queues the next, so a long scan takes turns with others, and survives a restart. */
export const recognitionJob: JobType<Owner & { id: string }> = {
  name: "recognize-text",
  concurrency: 1,
  maxAttempts: 10,
  retryDelayMs: 1000,
  async run({ id, ...owner }, { signal }) {
    const file = (await findFiles(owner, [id])).get(id);
    if (!file || !isBeingRecognized(file)) return;
    const { scannedPages = [], recognition } = file.details;
    const count = PAGES_PER_PROCESS + Math.floor(file.passages / PASSAGES_PER_FURTHER_PAGE);
    try {
      const passages = await withRecognizedPages(
        await readBytes(file),
        await readPassages(file),
        scannedPages.slice(0, count),
        signal,
      );
      await replaceText(file, passages, (current, transaction) =>
        current.recognition?.jobId === recognition?.jobId
          ? withNextStep(file, { ...current, scannedPages: scannedPages.slice(count) }, transaction)
          : undefined,
      );
    } catch (error) {
      if (signal.aborted || !isParlorError(error) || error.code === "STORAGE_UNAVAILABLE") throw error;
      await changeFile(file, (current) => ended(current, "failed", error.message));
    }
  },
};

/** The file once its recognition has ended, in any way. `onProgress` gets 0 to 100 while it waits. */
export async function afterRecognition(
  given: FileRow,
  signal?: AbortSignal,
  onProgress?: (percent: number) => void,
): Promise<FileRow> {
  let file = given;
  while (file.details.recognition?.status === "running") {
    const { done, total, jobId = "" } = file.details.recognition;
    onProgress?.(Math.floor((100 * done) / total));
    const status = (await readJob(jobId))?.status;
    const isLost = status !== "queued" && status !== "running";
    if (isLost)
      await changeFile(file, (current) =>
        current.recognition?.jobId === jobId ? ended(current, "stopped") : undefined,
      );
    else await sleep(POLL_MS, undefined, { signal });
    file = await requireFile(file, file.id);
  }
  return file;
}

/** An image with the text in it as its passages, if it has any. Of two calls at once, the first to finish counts. */
export async function withRecognizedText(image: FileRow, signal?: AbortSignal): Promise<FileRow> {
  if (image.details.isRecognized) return image;
  const passages = await recognizeIn(await readBytes(image), undefined, signal);
  return (
    (await replaceText(image, passages, (details) => ({ ...details, isRecognized: true }))) ??
    requireFile(image, image.id)
  );
}

/** Any file with all the text that recognition gives it. */
export const withAllText = (file: FileRow, signal?: AbortSignal): Promise<FileRow> =>
  file.kind === "image" ? withRecognizedText(file, signal) : afterRecognition(file, signal);

/** Starts on a PDF's unread pages, or goes on with them. */
export async function startRecognition(file: FileRow): Promise<void> {
  await changeFile(file, (details, transaction) =>
    isBeingRecognized({ details }) ? undefined : withNextStep(file, details, transaction),
  );
}

/** The pages that have been recognized stay so. */
export async function stopRecognition(given: FileRow): Promise<void> {
  // A step may end in between, and then the file has to be read again.
  for (let file = given; isBeingRecognized(file); file = await requireFile(file, file.id)) {
    await changeFile(file, (details) => ended(details, "stopped"));
    await cancelJob(file.details.recognition?.jobId ?? "");
  }
}

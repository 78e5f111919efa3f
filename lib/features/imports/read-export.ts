import { ZodError } from "zod";
import { invalidInput } from "@/lib/base/errors/invalid-input";
import { MAX_NESTING, nestsTooDeep } from "@/lib/base/text/nesting";
import { inBatches } from "@/lib/platform/storage/batches";
import { formatOf, PRODUCTS } from "./formats";
import { fieldsOf, textOf } from "./formats/lenient";
import { BadConversation } from "./incoming";
import { type LibraryFile, libraryFileOf } from "./library-file";
import { ExportReader, unreadable } from "./read-file";
import { type SettledConversation, settleTree } from "./settle-tree";
import type { Item } from "./split-json";

const MAX_FAILURES = 10_000;
const MESSAGES_AT_ONCE = 200;

/** A conversation that could not be read, or an attachment that could not be restored. */
export interface ImportFailure {
  title: string;
  reason: string;
}

/** What reading an export needs. It is plain data, so that it can go to a thread. */
export interface ExportSource {
  path: string;
  /** A folder into which attachments and inner zips are unpacked. */
  scratch: string;
  maxFileBytes: number;
}

/**
 * One step of reading. First each conversation is counted as `checked`. Then each comes as a `failure`, or as a
 * `conversation` that the earlier of its `messages` precede, so that no step is large.
 */
export type ExportReading =
  | { checked: number }
  | { library: LibraryFile }
  | { failure: ImportFailure }
  | { messages: SettledConversation["messages"] }
  | { conversation: SettledConversation };

/** Reads the file twice, first only to check it, so that a broken file imports nothing. */
export async function* readExport({ path, scratch, maxFileBytes }: ExportSource): AsyncGenerator<ExportReading> {
  yield* check(new ExportReader(scratch, maxFileBytes), path);
  let number = 0;
  for await (const item of new ExportReader(scratch).read(path)) {
    const library = item.problem === undefined && libraryFileOf(item.value);
    if (library) {
      yield* readLibrary(library);
      continue;
    }
    const read = await readItem(item, ++number);
    if ("reason" in read) {
      yield { failure: read };
      continue;
    }
    const batches = [...inBatches(read.messages, MESSAGES_AT_ONCE)];
    for (const messages of batches.slice(0, -1)) yield { messages };
    yield { conversation: { ...read, messages: batches.at(-1) ?? [] } };
  }
}

async function* check(reader: ExportReader, path: string): AsyncGenerator<ExportReading> {
  let total = 0;
  let recognized = 0;
  let hasLibrary = false;
  let broken: string | undefined;
  for await (const item of reader.read(path)) {
    if (item.problem === undefined && libraryFileOf(item.value)) {
      hasLibrary = true;
      continue;
    }
    if (item.problem !== undefined && item.broken) broken ??= item.problem;
    else if (item.problem !== undefined || formatOf(item.value)) recognized++;
    total++;
    yield { checked: total };
    if (total - recognized > MAX_FAILURES) break;
  }
  if (recognized === 0 && broken) throw unreadable(broken.slice(0, -1));
  if (recognized === 0 && reader.sawActivityPage)
    throw unreadable('This is a web page. In Google Takeout, choose JSON as the format of "My Activity"');
  const hasTooManyUnknown = total - recognized > MAX_FAILURES;
  const isEmptyHistory = total === 0 && (reader.sawHistory || hasLibrary);
  const hasNothingToImport = recognized === 0 && !isEmptyHistory;
  if (hasTooManyUnknown || hasNothingToImport) throw unreadable(`The file holds no conversations from ${PRODUCTS}`);
}

/** An item that nests too deep could not even be sent from the thread. */
function* readLibrary(file: LibraryFile): Generator<ExportReading> {
  const items: unknown[] = [];
  for (const item of file.items) {
    const title = textOf(fieldsOf(item).name)?.slice(0, 100) ?? file.format;
    if (nestsTooDeep(item)) yield { failure: { title, reason: `It nests deeper than ${MAX_NESTING} levels.` } };
    else items.push(item);
  }
  yield { library: { ...file, items } };
}

async function readItem(item: Item, number: number): Promise<SettledConversation | ImportFailure> {
  const failure = (title: string | undefined, reason: string): ImportFailure => ({
    title: title?.slice(0, 200) ?? `Conversation ${number}`,
    reason,
  });
  if (item.problem !== undefined) return failure(/"(?:title|name)":\s*"([^"]+)"/.exec(item.head)?.[1], item.problem);
  const format = formatOf(item.value);
  const value = fieldsOf(item.value);
  const title = textOf(value.title) ?? textOf(value.name);
  try {
    return format ? settleTree(await format.read(value)) : failure(title, `It is not a conversation from ${PRODUCTS}.`);
  } catch (error) {
    if (error instanceof BadConversation) return failure(title, error.message);
    if (error instanceof ZodError) return failure(title, invalidInput(error).message);
    return failure(title, "It has a shape that Parlor does not know.");
  }
}

import { setTimeout as sleep } from "node:timers/promises";
import { ZodError } from "zod";
import { invalidInput } from "@/lib/base/errors/invalid-input";
import { sizeOf } from "@/lib/base/message/reply-log";
import { listFolders, MAX_FOLDERS, saveFolder } from "@/lib/conversations/folders";
import type { Owner } from "@/lib/platform/actor";
import { announceChange } from "@/lib/platform/events/changes";
import { formatOf, PRODUCTS } from "./formats";
import { fieldsOf, textOf } from "./formats/lenient";
import { BadConversation } from "./incoming";
import { ExportReader, unreadable } from "./read-file";
import { restoreFiles } from "./restore-files";
import { withScratch } from "./scratch";
import { type SettledConversation, settleTree } from "./settle-tree";
import type { Item } from "./split-json";
import { type ConversationToStore, storeConversations } from "./store-conversations";

/** What became of the conversations in an imported file. */
export interface ImportResult {
  /** Conversations that are new, have new messages, or came back from the trash. */
  imported: number;
  /** Conversations that are blank, or were already here with nothing to add. */
  skipped: number;
  /** How many of the skipped conversations had no messages. */
  blank: number;
  /** The conversations that could not be read, and the attachments that could not be restored. */
  failed: { title: string; reason: string }[];
}

/** Progress in conversations. `done` starts again from 0 when the checking pass ends and storing begins. */
export interface ImportProgress {
  done: number;
  /** Null while the file is being checked. */
  total: number | null;
}

/** How a caller stops, observes and paces an import. */
export interface ImportOptions {
  /** Aborting rejects the import before its next conversation. What has been stored stays. */
  signal?: AbortSignal;
  /** Called after each conversation is checked and after each batch is stored. A throw ends the import. */
  onProgress?(progress: ImportProgress): void;
  /** The pause after each write. It must be longer in a process that shares a SQLite file with the server. */
  pauseMs?: number;
}

// A write blocks every chat while it runs, so each batch is small.
const BATCH_CHARACTERS = 90_000;
// An HTTP request needs several turns of the event loop. A pause this long gives it all of them, not one per write.
const PAUSE_MS = 8;
const CHARACTERS_PER_ROW = 400;
const MAX_FAILURES = 10_000;
const ANNOUNCE_MS = 2000;

/** Reads the file twice, first only to check it, so that a broken file imports nothing. */
export function importHistory(actor: Owner, path: string, options: ImportOptions = {}): Promise<ImportResult> {
  return withScratch(async (scratch) => {
    const total = await check(new ExportReader(scratch, true), path, options);
    return store(actor, new ExportReader(scratch).read(path), total, scratch, options).finally(() =>
      announceChange(actor, null),
    );
  });
}

async function check(reader: ExportReader, path: string, { signal, onProgress }: ImportOptions): Promise<number> {
  let total = 0;
  let recognized = 0;
  let broken: string | undefined;
  for await (const item of reader.read(path)) {
    signal?.throwIfAborted();
    if (item.problem !== undefined && item.broken) broken ??= item.problem;
    else if (item.problem !== undefined || formatOf(item.value)) recognized++;
    total++;
    onProgress?.({ done: total, total: null });
    if (total - recognized > MAX_FAILURES) break;
  }
  if (recognized === 0 && broken) throw unreadable(broken.slice(0, -1));
  const hasTooManyUnknown = total - recognized > MAX_FAILURES;
  const isEmptyHistory = total === 0 && reader.sawHistory;
  const hasNothingToImport = recognized === 0 && !isEmptyHistory;
  if (hasTooManyUnknown || hasNothingToImport) throw unreadable(`The file holds no conversations from ${PRODUCTS}`);
  return total;
}

async function store(
  actor: Owner,
  items: AsyncIterable<Item>,
  total: number,
  scratch: string,
  { signal, onProgress, pauseMs = PAUSE_MS }: ImportOptions,
): Promise<ImportResult> {
  const result: ImportResult = { imported: 0, skipped: 0, blank: 0, failed: [] };
  const folders = new Map((await listFolders(actor)).map(({ name, id }) => [name, id]));
  const batch = new Map<string, ConversationToStore>();
  let done = 0;
  let batchCharacters = 0;
  let announcedAt = Date.now();

  async function flush(): Promise<void> {
    const changed = batch.size > 0 ? await storeConversations(actor, [...batch.values()]) : 0;
    result.imported += changed;
    result.skipped += batch.size - changed;
    batch.clear();
    batchCharacters = 0;
    onProgress?.({ done, total });
    if (Date.now() - announcedAt > ANNOUNCE_MS) {
      announcedAt = Date.now();
      announceChange(actor, null);
    }
    await sleep(pauseMs);
  }

  for await (const item of items) {
    signal?.throwIfAborted();
    done++;
    const conversation = readItem(item, done);
    if ("reason" in conversation) result.failed.push(conversation);
    else if (conversation.messages.length === 0 && conversation.titleSource !== "user") {
      result.skipped = result.skipped + 1;
      result.blank = result.blank + 1;
    } else {
      const { key, folder, messages } = conversation;
      if (batch.has(key)) await flush();
      for (const problem of await restoreFiles(actor, conversation, scratch, signal))
        result.failed.push({
          title: conversation.title ?? "",
          reason: `Its messages were imported, but not a file. ${problem}`,
        });
      if (folder && !folders.has(folder) && folders.size < MAX_FOLDERS)
        folders.set(folder, (await saveFolder(actor, folder)).id);
      batch.set(key, { ...conversation, files: undefined, folderId: folders.get(folder ?? "") ?? null });
      batchCharacters += messages
        .flatMap(({ parts }) => parts)
        .reduce((sum, part) => sum + sizeOf(part), (messages.length + 2) * CHARACTERS_PER_ROW);
      if (batchCharacters >= BATCH_CHARACTERS) await flush();
    }
  }
  await flush();
  return result;
}

function readItem(item: Item, number: number): SettledConversation | ImportResult["failed"][number] {
  const failure = (title: string | undefined, reason: string): ImportResult["failed"][number] => ({
    title: title?.slice(0, 200) ?? `Conversation ${number}`,
    reason,
  });
  if (item.problem !== undefined) return failure(/"(?:title|name)":\s*"([^"]+)"/.exec(item.head)?.[1], item.problem);
  const format = formatOf(item.value);
  const value = fieldsOf(item.value);
  const title = textOf(value.title) ?? textOf(value.name);
  try {
    return format ? settleTree(format.read(value)) : failure(title, `It is not a conversation from ${PRODUCTS}.`);
  } catch (error) {
    if (error instanceof BadConversation) return failure(title, error.message);
    if (error instanceof ZodError) return failure(title, invalidInput(error).message);
    return failure(title, "It has a shape that Parlor does not know.");
  }
}

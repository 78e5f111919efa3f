import { setTimeout as sleep } from "node:timers/promises";
import { settings } from "@/lib/base/config/settings";
import { yielding } from "@/lib/base/process/yielding";
import { createFolder, type Folder, folderName, listFolders, MAX_FOLDERS } from "@/lib/conversations/folders";
import { weightOf } from "@/lib/conversations/message-weight";
import type { Owner } from "@/lib/platform/actor";
import { announceChange } from "@/lib/platform/events/changes";
import { BATCH_WEIGHT, BatchWriter } from "./batch-writer";
import type { LibraryFile } from "./library-file";
import type { ExportReading, ImportFailure } from "./read-export";
import { readOffThread } from "./read-off-thread";
import { restoreFiles } from "./restore-files";
import { restoreLibrary } from "./restore-library";
import { restoreProject } from "./restore-project";
import { restoreResults } from "./restore-results";
import { withScratch } from "./scratch";
import type { SettledConversation } from "./settle-tree";
import { storeLongConversation } from "./store-conversations";

/** What became of the conversations in an imported file. */
export interface ImportResult {
  /** Conversations that are new, have new messages, or came back from the trash. */
  imported: number;
  /** Conversations that are blank, or were already here with nothing to add. */
  skipped: number;
  /** How many of the skipped conversations had no messages. */
  blank: number;
  /** The conversations that could not be read, and the attachments that could not be restored. */
  failed: ImportFailure[];
  /** The personas, templates, schemas and plans that are new. Absent if there are none. */
  library?: number;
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
  /** A pause after each write, for a process that shares a SQLite file with the server. */
  pauseMs?: number;
}

const ANNOUNCE_MS = 2000;

export function importHistory(actor: Owner, path: string, options: ImportOptions = {}): Promise<ImportResult> {
  return withScratch((scratch) => {
    const source = { path, scratch, maxFileBytes: settings().maxFileMegabytes * 2 ** 20 };
    return store(actor, readOffThread(source, options.signal), scratch, options).finally(() =>
      announceChange(actor, null),
    );
  });
}

async function store(
  actor: Owner,
  readings: AsyncIterable<ExportReading>,
  scratch: string,
  { signal, onProgress, pauseMs }: ImportOptions,
): Promise<ImportResult> {
  const result: ImportResult = { imported: 0, skipped: 0, blank: 0, failed: [] };
  const folders = new Map((await listFolders(actor)).map(({ name, id }) => [name, id]));
  const writer = new BatchWriter(actor, count, signal);
  const newIds = new Map<string, string>();
  /** They wait for the personas that they may name. */
  const exportedFolders: unknown[] = [];
  let earlierMessages: SettledConversation["messages"] = [];
  let total = 0;
  let done = 0;
  let announcedAt = performance.now();

  async function count(changed: number, of: number): Promise<void> {
    result.imported += changed;
    result.skipped += of - changed;
    onProgress?.({ done, total });
    if (performance.now() - announcedAt > ANNOUNCE_MS) {
      announcedAt = performance.now();
      announceChange(actor, null);
    }
    if (pauseMs) await sleep(pauseMs);
  }

  async function addFolder(name: string): Promise<void> {
    if (!folders.has(name) && folders.size < MAX_FOLDERS) folders.set(name, (await createFolder(actor, name)).id);
  }

  async function addExportedFolder(item: unknown): Promise<void> {
    const { data: name } = folderName.safeParse((item as Partial<Folder> | null)?.name);
    if (!name) return;
    await addFolder(name);
    const id = folders.get(name);
    const problems = id ? await restoreProject(actor, id, item, { scratch, signal, newIds }) : [];
    for (const problem of problems)
      result.failed.push({ title: name, reason: `The project was imported only in part. ${problem}` });
  }

  async function addExportedFolders(): Promise<void> {
    for (const item of exportedFolders.splice(0)) await addExportedFolder(item);
  }

  async function addLibrary(file: LibraryFile): Promise<void> {
    if (file.format === "parlor-folders") return void exportedFolders.push(...file.items.slice(0, MAX_FOLDERS));
    const { added, failed } = await restoreLibrary(actor, file, newIds);
    if (added > 0) result.library = (result.library ?? 0) + added;
    result.failed.push(...failed);
  }

  async function add(conversation: SettledConversation): Promise<void> {
    const { folder, messages } = conversation;
    await addExportedFolders();
    for (const part of messages.flatMap(({ parts }) => parts))
      if (part.type === "source") part.fileId = newIds.get(part.fileId) ?? part.fileId;
    for (const problem of await restoreFiles(actor, conversation, scratch, signal))
      result.failed.push({
        title: conversation.title ?? "",
        reason: `Its messages were imported, but not a file. ${problem}`,
      });
    if (folder) await addFolder(folder);
    const { settings: own } = conversation;
    if (own?.persona) own.persona = newIds.get(own.persona) ?? own.persona;
    let weight = 2 * weightOf({ parts: [] });
    for await (const message of yielding(messages)) {
      message.parts = await restoreResults(actor, message.parts, scratch, signal);
      weight += weightOf(message);
    }
    const arrival = { ...conversation, files: undefined, folderId: folders.get(folder ?? "") ?? null };
    if (weight <= BATCH_WEIGHT) return writer.add(arrival, weight);
    await writer.flush();
    await count(await storeLongConversation(actor, arrival, signal), 1);
  }

  async function take(reading: ExportReading): Promise<void> {
    if ("checked" in reading) {
      total = reading.checked;
      onProgress?.({ done: total, total: null });
    } else if ("messages" in reading) earlierMessages.push(...reading.messages);
    else if ("library" in reading) await addLibrary(reading.library);
    else if ("failure" in reading) {
      done++;
      result.failed.push(reading.failure);
    } else {
      done++;
      const conversation = { ...reading.conversation, messages: earlierMessages.concat(reading.conversation.messages) };
      earlierMessages = [];
      if (conversation.messages.length > 0 || conversation.titleSource === "user") await add(conversation);
      else {
        result.skipped++;
        result.blank++;
      }
    }
  }

  try {
    for await (const reading of readings) {
      signal?.throwIfAborted();
      await take(reading);
    }
    await writer.flush();
  } finally {
    await writer.settled();
  }
  await addExportedFolders();
  return result;
}

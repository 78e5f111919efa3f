import { readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { settings } from "@/lib/base/config/settings";
import type { Failure } from "@/lib/base/message/outcome";
import type { ModelFacts } from "./engine-messages";
import type { HubFile } from "./hub-file";

// Each model has a folder under the data folder. None of this is in the database, which instances share.

/** A model that can be used. Released fields are only ever added to. */
export interface LocalModel {
  name: string;
  /** `hf:OWNER/REPO/FILE`, or the full path of a file that stays where it is. */
  source: string;
  /** The GGUF, or its first part, relative to the model's folder unless it is the user's own file. */
  file: string;
  /** The total size of all parts. */
  bytes: number;
  /** Differs between files, so that vectors of two models of one name are never compared. */
  fingerprint: string;
  /** An ISO 8601 time. */
  addedAt: string;
  facts: ModelFacts;
  /** The prefixes that an embedding model was trained to expect before each kind of text. */
  prefixes?: { question?: string; passage?: string };
  /** For an embedding model: the cosine similarity below which two texts count as unrelated. */
  minSimilarity?: number;
}

export const stages = ["engine", "downloading", "checking"] as const;

/** The saved state of a model that is being added, or whose download failed. */
export interface Download extends Pick<LocalModel, "name" | "source" | "prefixes"> {
  /** Tells this download from a later one of the same name. */
  id: string;
  /** Empty if the source is a file on disk. */
  files: HubFile[];
  /** `engine` means that the engine's library is being installed. */
  stage: (typeof stages)[number];
  completedBytes: number;
  totalBytes: number;
  /** Null unless bytes are arriving and the speed is known. */
  secondsLeft: number | null;
  /** Makes it the installation's embedding model when it is ready. */
  useForSearch: boolean;
  /** Set if the download failed or was stopped. It is then not resumed automatically. */
  error: Failure | null;
}

const MODEL_FILE = "model.json";
const DOWNLOAD_FILE = "download.json";

export const isModelName = (name: string): boolean => /^[\p{L}\p{N}][\p{L}\p{M}\p{N}._-]{0,99}$/u.test(name);

export const modelsFolder = (): string => join(settings().dataDir, "models");
export const folderOf = (name: string): string => join(modelsFolder(), name);
export const fileOf = ({ name, file }: Pick<LocalModel, "name" | "file">): string => resolve(folderOf(name), file);

/** A record that cannot be read counts as none, so that the model can be added again. */
async function readRecord<Value extends object>(name: string, file: string): Promise<Value | undefined> {
  if (!isModelName(name)) return undefined;
  try {
    return { ...(JSON.parse(await readFile(join(folderOf(name), file), "utf8")) as Value), name };
  } catch {
    return undefined;
  }
}

async function writeRecord(name: string, file: string, value: object): Promise<void> {
  const path = join(folderOf(name), file);
  const scratch = `${path}.${process.pid}`;
  await writeFile(scratch, JSON.stringify(value, null, 2));
  await rename(scratch, path);
}

async function readAll<Value>(read: (name: string) => Promise<Value | undefined>): Promise<Value[]> {
  const names = await readdir(modelsFolder()).catch(() => []);
  return (await Promise.all(names.sort().map(read))).filter((value) => value !== undefined);
}

export const readModel = (name: string): Promise<LocalModel | undefined> => readRecord(name, MODEL_FILE);
export const readDownload = (name: string): Promise<Download | undefined> => readRecord(name, DOWNLOAD_FILE);
export const readDownloads = (): Promise<Download[]> => readAll(readDownload);

/** Oldest first, so that a further model never changes the default. */
export async function readModels(): Promise<LocalModel[]> {
  return (await readAll(readModel)).sort((first, second) => Date.parse(first.addedAt) - Date.parse(second.addedAt));
}

export const writeModel = (model: LocalModel): Promise<void> => writeRecord(model.name, MODEL_FILE, model);
export const writeDownload = (download: Download): Promise<void> => writeRecord(download.name, DOWNLOAD_FILE, download);
export const forgetDownload = (name: string): Promise<void> => rm(join(folderOf(name), DOWNLOAD_FILE), { force: true });

/** Deletes the records first, because that is what cancels a download in another process. */
export async function removeFolder(name: string): Promise<void> {
  await forgetDownload(name);
  await rm(join(folderOf(name), MODEL_FILE), { force: true });
  await rm(folderOf(name), { recursive: true, force: true, maxRetries: 10, retryDelay: 200 });
}

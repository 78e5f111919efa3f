import { existsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { basename } from "node:path";
import { createId } from "@/lib/base/create-id";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { embeddingPrefixes } from "@/lib/models/knowledge/embedding-prefixes";
import { bytesPresent, requireSpace } from "./download-file";
import { requireModelFiles } from "./fetch-model";
import { fingerprintOf, whyNoModelFile } from "./gguf-file";
import { findFiles } from "./hub";
import type { HubFile } from "./hub-file";
import { localRuntime } from "./local-runtime";
import { type ModelLocation, nameFor, readLocation } from "./model-location";
import {
  type Download,
  fileOf,
  folderOf,
  modelsFolder,
  readDownload,
  readDownloads,
  readModel,
  readModels,
} from "./model-store";

type Wanted = Pick<Download, "name" | "source" | "files" | "totalBytes" | "prefixes">;

const MAX_MODELS = 200;

async function describe(source: ModelLocation, typed: string): Promise<Wanted> {
  if ("path" in source) {
    if (!existsSync(source.path) && /^\w[\w.-]*\/\w[\w.-]*(\/|:|$)/.test(typed))
      throw new ParlorError("NOT_FOUND", `There is no file ${source.path}. For Hugging Face, write hf:${typed}.`, {
        cause: "model-source",
      });
    return {
      name: nameFor(source.path),
      source: source.path,
      prefixes: embeddingPrefixes(basename(source.path)),
      files: [],
      totalBytes: await requireModelFiles(source.path),
    };
  }
  const files = await findFiles(source.hub);
  const { repository, path } = files[0] as HubFile;
  return {
    name: source.suggested?.name ?? nameFor(path),
    source: `hf:${repository}/${path}`,
    files,
    totalBytes: files.reduce((sum, { bytes }) => sum + bytes, 0),
    prefixes: embeddingPrefixes(`${repository}/${path}`),
  };
}

/** A source that was added before keeps its name. A different source whose name is taken gets a numeric suffix. */
async function freeName({ name: wished, source }: Wanted): Promise<string> {
  const known = [...(await readModels()), ...(await readDownloads())];
  const same = known.find((other) => other.source === source);
  if (same) return same.name;
  if (known.length >= MAX_MODELS)
    throw new ParlorError("CONFLICT", `There are ${MAX_MODELS} models already. Remove one first.`);
  let name = wished;
  for (let number = 2; known.some((other) => other.name === name); number++) name = `${wished}-${number}`;
  return name;
}

async function isIntact(name: string): Promise<boolean> {
  const model = await readModel(name);
  if (!model || (await whyNoModelFile(fileOf(model)))) return false;
  return model.fingerprint === (await fingerprintOf(fileOf(model)));
}

/**
 * Starts fetching a model, and returns its name. Throws whatever can be detected before the download: an unknown name,
 * a gated repository, no network, no disk space. Calling it again resumes a download, and never starts a second.
 */
export async function startAdding(typed: string, useForSearch: boolean): Promise<string> {
  const wanted = await describe(readLocation(typed), typed.trim());
  const name = await freeName(wanted);
  if (!useForSearch && !(await readDownload(name)) && (await isIntact(name))) return name;
  const { files, totalBytes } = wanted;
  const completedBytes = await bytesPresent(folderOf(name), files);
  const { engine, downloads } = await localRuntime();
  await mkdir(modelsFolder(), { recursive: true, mode: 0o700 });
  if (files.length > 0) await requireSpace(modelsFolder(), totalBytes - completedBytes);
  await mkdir(folderOf(name), { recursive: true });
  const stageAfterEngine = files.length > 0 ? "downloading" : "checking";
  await downloads.start({
    ...wanted,
    id: createId(),
    name,
    stage: engine.isInstalled ? stageAfterEngine : "engine",
    completedBytes,
    secondsLeft: null,
    useForSearch,
    error: null,
  });
  return name;
}

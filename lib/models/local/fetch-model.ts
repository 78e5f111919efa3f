import { stat } from "node:fs/promises";
import { basename } from "node:path";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { byteSize } from "@/lib/base/text/byte-size";
import { bytesPresent, downloadFile, requireSpace } from "./download-file";
import type { Engine } from "./engine";
import { engineFailure } from "./engine-failure";
import { fingerprintOf, partsOf, whyNoModelFile } from "./gguf-file";
import { type Download, fileOf, folderOf, type LocalModel } from "./model-store";
import { probes, similarityFloor } from "./similarity-floor";

export type OnStage = (stage: Download["stage"], completedBytes: number) => void;

async function downloadAll(
  { name, files, totalBytes }: Download,
  onStage: OnStage,
  signal: AbortSignal,
): Promise<void> {
  const folder = folderOf(name);
  const present = await bytesPresent(folder, files);
  onStage("downloading", present);
  await requireSpace(folder, totalBytes - present);
  let done = 0;
  for (const file of files) {
    await downloadFile(folder, file, (stage, bytes) => onStage(stage, done + bytes), signal);
    done += file.bytes;
  }
}

async function measureFloor(engine: Engine, model: LocalModel, signal: AbortSignal): Promise<number> {
  async function vectors(texts: string[], kind: "question" | "passage"): Promise<number[][]> {
    return (await engine.embed(model, texts, kind, { callerId: "", signal })).map(({ vector }) => vector);
  }
  const questions = await vectors(
    probes.map(([question]) => question),
    "question",
  );
  const passages = await vectors(
    probes.map(([, passage]) => passage),
    "passage",
  );
  return similarityFloor(questions, passages);
}

/** The total size of a model's files. Throws if one is plainly no part of a model. */
export async function requireModelFiles(path: string): Promise<number> {
  let bytes = 0;
  for (const part of partsOf(path)) {
    const problem = await whyNoModelFile(part);
    if (problem)
      throw new ParlorError("INVALID_FILE_FORMAT", `${part} cannot be added: ${problem}.`, { cause: "not-a-model" });
    bytes += (await stat(part)).size;
  }
  return bytes;
}

/** Installs the engine, downloads the files and inspects them, resuming from wherever an earlier attempt stopped. */
export async function fetchModel(
  engine: Engine,
  download: Download,
  onStage: OnStage,
  signal: AbortSignal,
): Promise<LocalModel> {
  const { name, source, files, prefixes, totalBytes } = download;
  await engine.install(signal);
  if (files.length > 0) await downloadAll(download, onStage, signal);
  onStage("checking", totalBytes);
  const file = files[0] ? basename(files[0].path) : source;
  const path = fileOf({ name, file });
  const bytes = await requireModelFiles(path);
  const facts = await engine.inspect(name, path, signal);
  if (bytes < facts.weightBytes)
    throw engineFailure(
      "not-a-model",
      name,
      `the file is cut short, at ${byteSize(bytes)} of ${byteSize(facts.weightBytes)}`,
    );
  if (download.useForSearch && facts.kind !== "embedding")
    throw new ParlorError(
      "INVALID_PARAMETER",
      `${name} is a chat model. Searching by meaning needs an embedding model.`,
    );
  const fingerprint = await fingerprintOf(path);
  const model = { name, source, file, bytes, fingerprint, addedAt: new Date().toISOString(), facts, prefixes };
  return facts.kind === "embedding" ? { ...model, minSimilarity: await measureFloor(engine, model, signal) } : model;
}

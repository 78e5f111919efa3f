import { availableParallelism } from "node:os";
import { z } from "zod";
import { readDefaults, storeDefaults } from "@/lib/access/preferences/defaults";
import { settings } from "@/lib/base/config/settings";
import { notFound } from "@/lib/base/errors/parlor-error";
import { failureSchema } from "@/lib/base/message/reply-schemas";
import { localRuntime, resumeDownloads } from "@/lib/models/local/local-runtime";
import { fitToMachine, machineMemory, memoryBudget } from "@/lib/models/local/memory-fit";
import {
  type Download,
  type LocalModel,
  readDownloads,
  readModel,
  readModels,
  stages,
} from "@/lib/models/local/model-store";
import { fitsInto, machineClass, type SuggestedModel, suggestedModels } from "@/lib/models/local/suggested-models";
import { type Actor, requireAdmin } from "@/lib/platform/actor";
import { builtInProvider } from "./providers";

const kind = z.enum(["chat", "embedding"]);

export const localModelSchema = z
  .object({
    id: z.string().describe("What a call names it by, such as local/qwen3.5-4b."),
    name: z.string(),
    source: z.string(),
    status: z.enum(["adding", "ready", "failed"]),
    bytes: z.number(),
    kind: kind.nullable().describe("Null, like the next two, until it is ready."),
    contextSize: z.number().nullable().describe("The window that fits this machine's memory."),
    fits: z.boolean().nullable().describe("False where it is too large for this machine's memory."),
    useForSearch: z
      .boolean()
      .describe("Whether it is the installation's embedding model, or will be once it is ready."),
    progress: z
      .object({ stage: z.enum(stages), completedBytes: z.number(), secondsLeft: z.number().nullable() })
      .nullable(),
    error: failureSchema.nullable(),
  })
  .meta({ id: "LocalModel" });

export const offerSchema = z.object({
  suggested: z.array(
    z.object({
      name: z.string().describe("Give it as the source."),
      title: z.string(),
      kind,
      machine: z.enum(["small", "middling", "large"]).nullable(),
      bytes: z.number(),
      licence: z.string(),
      url: z.string().describe("Its page, with the licence."),
      fits: z.boolean(),
      recommended: z.boolean().describe("Whether it is the one of its kind that suits this machine."),
    }),
  ),
  memoryBytes: z.number(),
  mayBeOneOfSeveral: z.boolean().describe("True on PostgreSQL, where other instances would not have these models."),
});

export const addModelInput = z.strictObject({
  source: z
    .string()
    .trim()
    .min(1)
    .max(2000)
    .describe("A suggested model's name, hf:OWNER/REPO/FILE, or the path of a GGUF file on the server."),
  useForSearch: z.boolean().default(false).describe("Makes it the installation's embedding model once it is ready."),
});

export type LocalModelStatus = z.infer<typeof localModelSchema>;
export type Offer = z.infer<typeof offerSchema>;

async function ofModel(providerId: string, { name, source, bytes, facts }: LocalModel): Promise<LocalModelStatus> {
  const { contextSize, fits } = fitToMachine(facts);
  const id = `${providerId}/${name}`;
  const { embeddingModel = settings().embeddingModel } = await readDefaults();
  const useForSearch = embeddingModel === id;
  return {
    id,
    name,
    source,
    status: "ready",
    bytes,
    kind: facts.kind,
    contextSize,
    fits,
    useForSearch,
    progress: null,
    error: null,
  };
}

function ofDownload(providerId: string, download: Download): LocalModelStatus {
  const { name, source, totalBytes, stage, completedBytes, secondsLeft, useForSearch, error } = download;
  return {
    id: `${providerId}/${name}`,
    name,
    source,
    status: error ? "failed" : "adding",
    bytes: totalBytes,
    kind: null,
    contextSize: null,
    fits: null,
    useForSearch,
    progress: { stage, completedBytes, secondsLeft },
    error,
  };
}

/**
 * Takes no actor, because it is for CLI commands, whose user has the data folder anyway. The download is read first:
 * its record is deleted only after the model's is written, so one of the two is always found.
 */
export async function statusOf(name: string): Promise<LocalModelStatus | undefined> {
  const { id } = await builtInProvider();
  const download = await (await localRuntime()).downloads.read(name);
  if (download) return ofDownload(id, download);
  const model = await readModel(name);
  return model && ofModel(id, model);
}

export async function allStatuses(): Promise<LocalModelStatus[]> {
  const downloads = await readDownloads();
  const names = new Set([...(await readModels()), ...downloads].map(({ name }) => name));
  return (await Promise.all([...names].map(statusOf))).filter((status) => status !== undefined);
}

export function offer(): Offer {
  const budgetBytes = memoryBudget();
  const isAppleSilicon = process.platform === "darwin" && process.arch === "arm64";
  const suited = machineClass({ budgetBytes, processors: availableParallelism(), isAppleSilicon });
  function offered(model: SuggestedModel): Offer["suggested"][number] {
    const { name, title, kind, machine, bytes, licence, repository } = model;
    const url = `https://huggingface.co/${repository}`;
    const recommended = machine === suited || machine === null;
    return { name, title, kind, machine, bytes, licence, url, fits: fitsInto(model, budgetBytes), recommended };
  }
  return {
    suggested: suggestedModels.map(offered),
    memoryBytes: machineMemory(),
    mayBeOneOfSeveral: Boolean(settings().databaseUrl),
  };
}

export async function listLocalModels(actor: Actor): Promise<LocalModelStatus[]> {
  requireAdmin(actor);
  await resumeDownloads();
  return allStatuses();
}

export async function requireLocalModel(actor: Actor, name: string): Promise<LocalModelStatus> {
  requireAdmin(actor);
  const status = await statusOf(name);
  if (!status) throw notFound("model on this computer");
  return status;
}

export async function addLocalModel(actor: Actor, input: z.infer<typeof addModelInput>): Promise<LocalModelStatus> {
  requireAdmin(actor);
  const { startAdding } = await import("@/lib/models/local/add-model");
  return requireLocalModel(actor, await startAdding(input.source, input.useForSearch));
}

export async function removeLocalModel(actor: Actor, name: string): Promise<void> {
  await requireLocalModel(actor, name);
  await removeByName(name);
}

/** Also unsets the default embedding model if it is this one, so that searches use keywords without a warning. */
export async function removeByName(name: string): Promise<void> {
  await (await localRuntime()).downloads.remove(name);
  const id = `${(await builtInProvider()).id}/${name}`;
  if ((await readDefaults()).embeddingModel === id) await storeDefaults({ embeddingModel: null });
}

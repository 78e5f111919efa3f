import { settings } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { ModelKind } from "./engine-messages";
import { type LocalModel, readDownload, readModel } from "./model-store";

async function whyMissing(name: string): Promise<string> {
  const download = await readDownload(name);
  if (download?.error) return "could not be added. An admin can see why in Settings";
  if (download) return "is still being downloaded. Try again when it is ready";
  return settings().databaseUrl
    ? "is not on this instance. Each instance has its own models, so an admin must add it on each"
    : "is not on this computer. Pick another model, or add it in Settings";
}

/** A chat model can make vectors too, if poor ones. An embedding model cannot reply. */
export async function requireModel(providerId: string, name: string, use: ModelKind): Promise<LocalModel> {
  const model = await readModel(name);
  if (model && (use === "embedding" || model.facts.kind === "chat")) return model;
  const problem = model ? "is a model for searching, and cannot reply. Pick a chat model" : await whyMissing(name);
  throw new ParlorError("GENERATION_FAILED", `${providerId}/${name.slice(0, 200)} ${problem}.`, {
    cause: "unknown-model",
    provider: providerId,
    retryable: false,
  });
}

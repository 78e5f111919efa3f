import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { PullProgress } from "@/lib/models/model";
import type { Actor } from "@/lib/platform/actor";
import { forgetAnswers } from "./answer-cache";
import { requireProvider } from "./providers";

export type Pull = (onProgress: (progress: PullProgress) => void, signal: AbortSignal) => Promise<void>;

/** Checks that the actor may pull from this provider, and returns the download. Ollama resumes a cancelled one. */
export async function preparePull(actor: Actor, providerId: string, model: string): Promise<Pull> {
  const provider = await requireProvider(actor, providerId);
  const { pull } = provider.protocol;
  if (!pull)
    throw new ParlorError("INVALID_PARAMETER", `Only Ollama can pull models, and "${providerId}" is not Ollama.`);

  return (onProgress, signal) => pull(provider, model, onProgress, signal).finally(forgetAnswers);
}

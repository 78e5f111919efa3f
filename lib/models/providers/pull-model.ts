import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import { readPayloads } from "@/lib/models/transport/payload-reader";
import { providerFailure } from "@/lib/models/transport/provider-failure";
import { send } from "@/lib/models/transport/transport";
import type { Actor } from "@/lib/platform/actor";
import { forgetAnswers } from "./answer-cache";
import { requireProvider } from "./providers";

export interface PullProgress {
  status: string;
  /** Bytes, summed over the layers seen so far. */
  completed: number;
  total: number;
}

export type Pull = (onProgress: (progress: PullProgress) => void, signal: AbortSignal) => Promise<void>;

/** Checks that the actor may pull from this provider, and returns the download. Ollama resumes a cancelled one. */
export async function preparePull(actor: Actor, providerId: string, model: string): Promise<Pull> {
  const provider = await requireProvider(actor, providerId);
  if (provider.protocol !== "ollama")
    throw new ParlorError("INVALID_PARAMETER", `Only Ollama can pull models, and "${providerId}" is not Ollama.`);

  return async (onProgress, signal) => {
    const layers = new Map<string, { completed?: number; total?: number }>();
    const sum = (field: "completed" | "total"): number =>
      [...layers.values()].reduce((bytes, layer) => bytes + (layer[field] ?? 0), 0);
    try {
      const response = await send(provider, {
        url: `${provider.baseUrl}/api/pull`,
        body: JSON.stringify({ model, stream: true }),
        signal,
      });
      const done = await readPayloads(
        provider,
        response,
        (line: { status?: string; digest?: string; completed?: number; total?: number }) => {
          if (line.digest) layers.set(line.digest, line);
          onProgress({ status: line.status ?? "", completed: sum("completed"), total: sum("total") });
          return line.status === "success";
        },
      );
      if (!done) throw providerFailure(provider, "unreachable", "the download broke off; pulling again resumes it");
    } catch (error) {
      if (!isParlorError(error) || !error.message.includes("file does not exist")) throw error;
      throw new ParlorError("NOT_FOUND", `Ollama's library has no model named "${model}". Check the name and the tag.`);
    } finally {
      forgetAnswers();
    }
  };
}

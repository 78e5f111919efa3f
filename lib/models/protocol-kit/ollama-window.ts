import { z } from "zod";
import { learn, lessonsOf } from "@/lib/models/knowledge/lessons";
import type { Endpoint, Model } from "@/lib/models/model";
import { askProvider } from "@/lib/models/transport/ask-provider";
import { requestJson } from "@/lib/models/transport/transport";
import { listedSize } from "./model-list";

// What Ollama picks on a machine with little video memory, if the user has chosen nothing. It is too small for a chat.
const STOCK_CONTEXT = 4096;
const KEEPS_STOCK_CONTEXT = "stock context";

const running = z.object({ models: z.array(z.object({ name: z.string(), context_length: listedSize })) });

const tagged = (name: string): string => (/:[^/]+$/.test(name) ? name : `${name}:latest`).toLowerCase();

/** The window of each loaded model. Undefined if the server does not say. */
async function loadedModels(endpoint: Endpoint): Promise<Map<string, number | undefined> | undefined> {
  const answer = running.safeParse(await askProvider(endpoint, "/api/ps").catch(() => undefined)).data;
  return answer && new Map(answer.models.map(({ name, context_length: size }) => [tagged(name), size]));
}

/** Asking for any other window would reload the model, under whoever else is using it. */
export async function loadedContextSize(endpoint: Endpoint, name: string): Promise<number | undefined> {
  return (await loadedModels(endpoint))?.get(tagged(name));
}

/**
 * The `num_ctx` to send. Ollama shows the user's own setting only in a model that it has loaded by itself, so where the
 * window is open, it is first asked to load the model.
 */
export async function contextToAsk(model: Model, signal: AbortSignal): Promise<number> {
  const { endpoint, name, contextSize, windowGuess } = model;
  if (!windowGuess) return contextSize;
  const { usual = contextSize } = windowGuess;
  if (lessonsOf(model).includes(KEEPS_STOCK_CONTEXT)) return usual;
  const loaded = await loadedModels(endpoint);
  if (!loaded) return contextSize;
  if (loaded.has(tagged(name))) return loaded.get(tagged(name)) ?? contextSize;
  const body = JSON.stringify({ model: name, stream: false });
  // If loading fails, the chat's own request will say why.
  await requestJson(endpoint, { url: `${endpoint.baseUrl}/api/generate`, body, signal }).catch(() => undefined);
  const chosen = await loadedContextSize(endpoint, name);
  if (chosen && chosen !== STOCK_CONTEXT) return chosen;
  if (chosen) learn(model, KEEPS_STOCK_CONTEXT);
  return usual;
}

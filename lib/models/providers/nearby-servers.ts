import { z } from "zod";
import { isLoopback, settings } from "@/lib/base/config/settings";
import type { Endpoint } from "@/lib/models/model";
import { chatCompletions } from "@/lib/models/protocols/chat-completions";
import { askProvider } from "@/lib/models/transport/ask-provider";
import { type Actor, requireAdmin } from "@/lib/platform/actor";
import { listModels } from "./model-lists";
import { presets } from "./presets";
import { loadProviders, type Provider, publicBaseUrl } from "./providers";

export const nearbyServerSchema = z.object({
  preset: z.enum(["ollama", "lmstudio", "llamacpp", "compatible"]),
  name: z.string(),
  baseUrl: z.string(),
  models: z.array(z.string()),
  providerId: z.string().nullable().describe("Null until it is saved as a provider."),
});

export type NearbyServer = z.infer<typeof nearbyServerSchema>;

const owners = z.object({ data: z.array(z.object({ owned_by: z.string().optional() })) });

/** llama.cpp and LM Studio identify themselves in `owned_by`. With no models, LM Studio is known by its address. */
function presetOf(list: unknown, baseUrl: string): NearbyServer["preset"] {
  const owner = owners.safeParse(list).data?.data[0]?.owned_by;
  if (owner === "llamacpp") return "llamacpp";
  return owner === "organization_owner" || baseUrl === presets.lmstudio.baseUrl ? "lmstudio" : "compatible";
}

/** Undefined if nothing listens at `origin`, or it is not a model server, or it requires a key. */
async function probe(origin: string, providers: Provider[]): Promise<NearbyServer | undefined> {
  const baseUrl = `${origin}/v1`;
  const endpoint: Endpoint = {
    ...presets.compatible,
    id: "nearby",
    preset: "compatible",
    protocol: chatCompletions,
    baseUrl,
    apiKey: undefined,
    headers: {},
  };
  try {
    const models = (await endpoint.protocol.listModels(endpoint)).map(({ name }) => name);
    const preset = presetOf(await askProvider(endpoint, "/models"), baseUrl);
    const providerId = providers.find((provider) => provider.baseUrl === baseUrl)?.id ?? null;
    return { preset, name: presets[preset].name, baseUrl, models, providerId };
  } catch {
    return undefined;
  }
}

async function ifAnswering(ollama: Provider): Promise<NearbyServer | undefined> {
  const { value = [], failure } = await listModels(ollama, { stale: false });
  if (failure) return undefined;
  const models = value.map(({ name }) => name);
  return { preset: "ollama", name: ollama.name, baseUrl: publicBaseUrl(ollama.baseUrl), models, providerId: ollama.id };
}

/** The model servers that answer on this machine now. No key is sent to one that is not a provider yet. */
export async function findNearbyServers(actor: Actor): Promise<NearbyServer[]> {
  requireAdmin(actor);
  const providers = await loadProviders();
  const { nearbyServers, port } = settings();
  const isParlor = (origin: string): boolean =>
    isLoopback(new URL(origin).hostname) && new URL(origin).port === String(port);
  const found = await Promise.all([
    ...providers.filter(({ preset }) => preset === "ollama").map(ifAnswering),
    ...nearbyServers.filter((origin) => !isParlor(origin)).map((origin) => probe(origin, providers)),
  ]);
  return found.filter((server) => server !== undefined);
}

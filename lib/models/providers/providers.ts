import { asc, eq } from "drizzle-orm";
import { type EnvironmentProvider, isLoopback, settings } from "@/lib/base/config/settings";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Endpoint } from "@/lib/models/model";
import { protocols } from "@/lib/models/protocols";
import { local } from "@/lib/models/protocols/local";
import { type Actor, requireAdmin } from "@/lib/platform/actor";
import { seal, unseal } from "@/lib/platform/secrets/secret";
import { database } from "@/lib/platform/storage/database";
import { type Preset, type PresetId, presets } from "./presets";
import type { ProviderInput } from "./provider-input";

/** A provider as configured in Settings or the environment, credentials included. */
export interface Provider extends Endpoint {
  preset: PresetId;
  /** `found` is an Ollama that was not configured, but may be running at its default address on this machine. */
  source: "settings" | "environment" | "found";
  /** A model's name, without the provider's id. Null: one is picked from the provider's list. */
  defaultModel: string | null;
  /** Overrides the context window of all its models, in tokens. Null: determined for each model. */
  contextSize: number | null;
  /** Whether its owner chose its models one by one, so that the first is as good a default as any. */
  isSelfHosted: boolean;
  /** As in its preset. */
  alias?: string;
}

/** The engine inside Parlor. It has nothing to configure, so the routes for providers do not know it. */
export interface BuiltInProvider extends Omit<Provider, "preset" | "source"> {
  preset: "built-in";
  source: "built-in";
}

export type AnyProvider = Provider | BuiltInProvider;

type Configuration = Omit<Provider, "name" | "protocol" | "local" | "isSelfHosted">;

/** The providers of the environment, then those of Settings, then the Ollama that may be running. */
export async function loadProviders(): Promise<Provider[]> {
  const {
    query,
    tables: { providers },
  } = database();
  const rows = await query.select().from(providers).orderBy(asc(providers.createdAt));
  const saved = rows.map(({ id, preset, baseUrl, credentials, defaultModel, contextSize }): Configuration => {
    const { apiKey, headers } = JSON.parse(unseal(credentials, baseUrl)) as Pick<Endpoint, "apiKey" | "headers">;
    return { id, preset: preset as PresetId, source: "settings", baseUrl, apiKey, headers, defaultModel, contextSize };
  });
  const given = settings().providers.map((provider) =>
    fromEnvironment(
      provider,
      saved.find(({ id }) => id === provider.id),
    ),
  );
  const all = [...given.filter(({ source }) => source === "environment"), ...saved, ...given];
  return all.filter((provider, index) => all.findIndex(({ id }) => id === provider.id) === index).map(complete);
}

/** The built-in provider's id is `local`, unless one of the admin's own providers has taken that id. */
function builtInBeside(others: Provider[]): BuiltInProvider {
  const isTaken = (id: string): boolean => others.some((other) => other.id === id);
  let id = "local";
  for (let number = 1; isTaken(id); number++) id = number === 1 ? "built-in" : `built-in-${number}`;
  return {
    id,
    name: "The built-in engine",
    preset: "built-in",
    source: "built-in",
    protocol: local,
    baseUrl: "",
    apiKey: undefined,
    headers: {},
    local: true,
    isSelfHosted: true,
    defaultModel: null,
    contextSize: null,
  };
}

export const builtInProvider = async (): Promise<BuiltInProvider> => builtInBeside(await loadProviders());

/** The built-in engine comes last, so that adding a model to it changes no default. */
export async function loadAllProviders(): Promise<AnyProvider[]> {
  const configured = await loadProviders();
  return [...configured, builtInBeside(configured)];
}

/** The environment fixes the address and the key. Settings may add the rest. */
function fromEnvironment(
  { id, baseUrl = presets[id].baseUrl, apiKey, guessed }: EnvironmentProvider,
  saved?: Configuration,
): Configuration {
  return {
    id,
    preset: id,
    source: guessed ? "found" : "environment",
    baseUrl,
    apiKey,
    headers: saved?.baseUrl === publicBaseUrl(baseUrl) ? saved.headers : {},
    defaultModel: saved?.defaultModel ?? null,
    contextSize: saved?.contextSize ?? null,
  };
}

/** The preset whose rules hold at an address. Many people reach other providers through OpenAI's settings. */
function rulesAt(presetId: PresetId, hostname: string): Preset {
  const standsInForOpenAi = presetId === "openai" && !/(^|\.)api\.openai\.com$/.test(hostname);
  if (!standsInForOpenAi && presetId !== "compatible") return presets[presetId];
  const recognized = Object.values<Preset>(presets).find(({ hosts }) => hosts?.test(hostname));
  return recognized ?? { ...presets.compatible, catalog: standsInForOpenAi ? "openai" : undefined };
}

function complete(configuration: Configuration): Provider {
  const { id, baseUrl, preset } = configuration;
  const { hostname } = new URL(baseUrl);
  const rules = rulesAt(preset, hostname);
  return {
    ...configuration,
    name: id === preset ? presets[preset].name : id,
    protocol: protocols[rules.protocol],
    local: Boolean(rules.local) || isLoopback(hostname),
    isSelfHosted: Boolean(rules.local),
    catalog: rules.catalog,
    // Without an address of its own, a preset stands for whatever the admin has put there.
    isGateway: rules.baseUrl === "",
    usualContextSize: rules.contextSize,
    alias: rules.alias,
  };
}

/** Azure shows a resource's endpoint without the API's path. */
const withApiPath = (preset: PresetId, baseUrl: string): string =>
  preset === "azure" ? baseUrl.replace(/^(\w+:\/\/[^/]+)(\/openai(\/.*)?)?$/, "$1/openai/v1") : baseUrl;

/** Strips the user name and password that a base URL from the environment may hold. */
export function publicBaseUrl(baseUrl: string): string {
  return baseUrl.replace(/^(\w+:\/\/)[^/]*@/, "$1");
}

export async function requireProvider(actor: Actor, id: string): Promise<Provider> {
  requireAdmin(actor);
  const provider = (await loadProviders()).find((candidate) => candidate.id === id);
  if (!provider) throw notFound("provider");
  return provider;
}

/** The provider that saving `input` would give. */
export async function draftProvider(actor: Actor, input: ProviderInput): Promise<Provider> {
  requireAdmin(actor);
  const { id, preset } = input;
  const current = (await loadProviders()).find((provider) => provider.id === id);
  const baseUrl = withApiPath(preset, input.baseUrl ?? publicBaseUrl(current?.baseUrl ?? presets[preset].baseUrl));
  if (!baseUrl)
    throw new ParlorError(
      "MISSING_REQUIRED_FIELD",
      `baseUrl: Give the server's address, such as ${preset === "azure" ? "https://NAME.openai.azure.com" : "http://127.0.0.1:1234/v1"}.`,
    );

  const moved = current !== undefined && publicBaseUrl(current.baseUrl) !== baseUrl;
  const changesConnection = moved || preset !== current?.preset || input.apiKey !== undefined;
  if (current?.source === "environment" && changesConnection) {
    throw new ParlorError(
      "CONFLICT",
      `The address and key of "${id}" come from the environment. Change them there, or add a provider with another name.`,
    );
  }
  const movesSavedKey = moved && current.apiKey && input.apiKey === undefined;
  const movesSavedHeaders = moved && Object.keys(current.headers).length > 0 && !input.headers;
  if (movesSavedKey || movesSavedHeaders) {
    throw new ParlorError(
      "INVALID_PARAMETER",
      "A saved key or header goes only to the base URL that it was saved with. Enter it again for the new address.",
    );
  }
  return complete({
    id,
    preset,
    source: current?.source === "environment" ? "environment" : "settings",
    baseUrl: current && !moved ? current.baseUrl : baseUrl,
    apiKey: (input.apiKey ?? current?.apiKey) || undefined,
    headers: input.headers ?? current?.headers ?? {},
    defaultModel: input.defaultModel === undefined ? (current?.defaultModel ?? null) : input.defaultModel,
    contextSize: input.contextSize === undefined ? (current?.contextSize ?? null) : input.contextSize,
  });
}

/** Adds a provider, or changes the one with that id. */
export async function saveProvider(actor: Actor, input: ProviderInput): Promise<Provider> {
  const provider = await draftProvider(actor, input);
  const { id, preset, source, apiKey, headers, defaultModel, contextSize } = provider;
  const baseUrl = publicBaseUrl(provider.baseUrl);
  const credentials = seal(JSON.stringify({ apiKey: source === "environment" ? undefined : apiKey, headers }), baseUrl);
  const values = { preset, baseUrl, credentials, defaultModel, contextSize };
  const {
    query,
    tables: { providers },
  } = database();
  await query
    .insert(providers)
    .values({ id, ...values, createdAt: new Date() })
    .onConflictDoUpdate({ target: providers.id, set: values });
  return provider;
}

export async function removeProvider(actor: Actor, id: string): Promise<void> {
  if ((await requireProvider(actor, id)).source !== "settings") {
    throw new ParlorError(
      "CONFLICT",
      `"${id}" was not added in Settings. Remove it from the environment; for Ollama, set OLLAMA_HOST=off.`,
    );
  }
  const {
    query,
    tables: { providers },
  } = database();
  await query.delete(providers).where(eq(providers.id, id));
}

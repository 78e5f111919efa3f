import { allows, readPolicy } from "@/lib/access/admission";
import { settings } from "@/lib/base/config/settings";
import { fromFailure, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Failure } from "@/lib/base/message/outcome";
import { readDownloads } from "@/lib/models/local/model-store";
import type { ListedModel, Model } from "@/lib/models/model";
import { runsOnOneMachine } from "@/lib/models/model-traits";
import { demo } from "@/lib/models/protocols/demo";
import { type Actor, type Owner, requireAdmin } from "@/lib/platform/actor";
import { FALLBACK_CONTEXT_SIZE, knownContextSize } from "./context-sizes";
import { type Inputs, listedInputs } from "./media-support";
import { describedModel, listedModel, listModels } from "./model-lists";
import { DEMO_MODEL, DEMO_NAME, type Preset, presets, splitModelId } from "./presets";
import { priceAt } from "./prices";
import { type AnyProvider, loadAllProviders, loadProviders, type Provider, publicBaseUrl } from "./providers";
import { listedCallsTools } from "./tool-support";

interface OfferedModel {
  id: string;
  name: string;
  provider: string;
  default: boolean;
  /** Whether it can call tools. Null where the provider does not say. */
  tools: boolean | null;
  inputs: Inputs;
}

/** The models that a user may pick from, within the workspace's allowlist. */
export interface Catalog {
  models: OfferedModel[];
  /** Providers that are set up but could not list their models. */
  problems: Failure[];
  /** Whether an Ollama answers, from which an admin can pull models. */
  canPull: boolean;
  /** Whether the default is one that the user or a persona has chosen. */
  preferred: boolean;
}

/** What an admin may see of a provider: never its key, nor the values of its headers. */
export interface ProviderSummary extends Pick<
  Provider,
  "id" | "name" | "preset" | "source" | "baseUrl" | "defaultModel" | "contextSize"
> {
  hasKey: boolean;
  headerNames: string[];
  /** The names of the provider's chat models, from its last successful listing. */
  models: string[];
  /** Why the latest listing failed, if it did. */
  problem: Failure | null;
}

const demoModel: Model = {
  id: DEMO_MODEL,
  name: splitModelId(DEMO_MODEL).name,
  contextSize: 1_000_000,
  price: { input: 0, output: 0 },
  endpoint: {
    id: "demo",
    name: DEMO_NAME,
    preset: "demo",
    protocol: demo,
    baseUrl: "",
    apiKey: undefined,
    headers: {},
    local: true,
  },
};

function defaultNameOf(provider: AnyProvider, models: ListedModel[] = []): string | undefined {
  const { preferred }: Partial<Preset> = provider.source === "built-in" ? {} : presets[provider.preset];
  return provider.defaultModel ?? (models.find(({ name }) => preferred?.test(name)) ?? models[0])?.name;
}

export async function summarize(provider: Provider): Promise<ProviderSummary> {
  const { id, name, preset, source, baseUrl, defaultModel, contextSize, apiKey, headers } = provider;
  const { value = [], failure = null } = await listModels(provider, { stale: false });
  const models = value.map((model) => model.name);
  return {
    id,
    name,
    preset,
    source,
    baseUrl: publicBaseUrl(baseUrl),
    defaultModel,
    contextSize,
    hasKey: Boolean(apiKey),
    headerNames: Object.keys(headers),
    models,
    problem: failure,
  };
}

export async function listProviders(actor: Actor): Promise<ProviderSummary[]> {
  requireAdmin(actor);
  const summaries = await Promise.all((await loadProviders()).map(summarize));
  return summaries.filter(({ source, problem }) => source !== "found" || !problem);
}

/** With `stale`, a provider's last list is used while its next is on its way. */
export async function loadCatalog(actor: Owner, preferredId?: string, { stale = false } = {}): Promise<Catalog> {
  const { models: allowed } = await readPolicy(actor);
  const lists = await Promise.all(
    (await loadAllProviders()).map(async (provider) => ({
      provider,
      ...(await listModels(provider, { stale })),
    })),
  );
  const present = lists.filter(({ provider, value }) => provider.source !== "found" || value);
  const defaults = present.flatMap(({ provider, value }) => {
    const name = defaultNameOf(provider, value);
    return name ? [`${provider.id}/${name}`] : [];
  });

  const listed = present.flatMap(({ provider, value = [] }) => value.map(({ name }) => `${provider.id}/${name}`));
  const isAllowed = (id: string | undefined): id is string => id !== undefined && allows(allowed, id);
  const named = allowed?.filter((id) => !id.endsWith("*")) ?? [];
  const fallbacks = allowed ? [...named, ...listed] : [];
  const defaultId = [preferredId, settings().model, ...defaults, ...fallbacks].find(isAllowed);
  const ids = new Set([...listed, ...defaults, ...named, defaultId, DEMO_MODEL].filter(isAllowed));
  const toolSupport = new Map<string, boolean | undefined>([[DEMO_MODEL, true]]);
  await Promise.all(
    present.flatMap(({ provider, value = [] }) =>
      value.map(async (model) =>
        toolSupport.set(`${provider.id}/${model.name}`, await listedCallsTools(provider, model)),
      ),
    ),
  );
  return {
    models: await Promise.all(
      [...ids].map(async (id) => {
        const { providerId, name } = splitModelId(id);
        const { provider = demoModel.endpoint, value = [] } =
          lists.find(({ provider }) => provider.id === providerId) ?? {};
        return {
          id,
          name: id === DEMO_MODEL ? DEMO_NAME : name,
          provider: providerId,
          default: id === defaultId,
          tools: toolSupport.get(id) ?? null,
          inputs: await listedInputs(provider, value.find((model) => model.name === name) ?? { name }),
        };
      }),
    ),
    preferred: isAllowed(preferredId),
    problems: present.flatMap(({ failure }) => failure ?? []),
    canPull: present.some(({ provider, failure }) => provider.protocol.pull && !failure),
  };
}

/**
 * Resolves any model of a configured provider, listed or not. Without an id, resolves the default. The demo is used
 * only if it is named, never as a fallback.
 */
export async function resolveModel(requested?: string | null): Promise<Model> {
  const providers = await loadAllProviders();
  const id = requested ?? settings().model ?? (await findDefault(providers));
  if (id === DEMO_MODEL) return demoModel;
  const { providerId, name } = splitModelId(id);
  const provider = providers.find((candidate) => candidate.id === providerId);
  if (!provider || !name) {
    const known = providers.map((candidate) => candidate.id).join(", ");
    throw new ParlorError(
      "INVALID_PARAMETER",
      `The model "${id}" belongs to no provider here (${known}). Pick another, written as provider/model.`,
    );
  }
  const mustAsk = provider.contextSize === null || runsOnOneMachine({ endpoint: provider });
  const reported = mustAsk ? await describeModel(provider, name) : undefined;
  const { parameters, continues } = reported ?? {};
  const contextSize = provider.contextSize ?? reported?.contextSize ?? knownContextSize(name) ?? FALLBACK_CONTEXT_SIZE;
  return {
    id,
    name,
    endpoint: provider,
    contextSize,
    parameters,
    continues,
    price: await priceAt(provider, id),
  };
}

async function findDefault(providers: AnyProvider[]): Promise<string> {
  let firstFailure: Failure | undefined;
  for (const provider of providers) {
    const known = provider.defaultModel ? {} : await listModels(provider, { stale: true });
    const { value, failure } =
      provider.defaultModel || known.value?.length ? known : await listModels(provider, { stale: false });
    const name = defaultNameOf(provider, value);
    if (name) return `${provider.id}/${name}`;
    if (provider.source !== "found") firstFailure ??= failure;
  }
  if (firstFailure) throw fromFailure(firstFailure);
  if ((await readDownloads()).some(({ error, useForSearch }) => !error && !useForSearch))
    throw new ParlorError(
      "MODEL_UNAVAILABLE",
      "The model is still being downloaded. Send this again when it is ready.",
      {
        cause: "no-model",
      },
    );
  throw new ParlorError(
    "MODEL_UNAVAILABLE",
    `No model is set up. Download one or add a provider in Settings, run "parlor model add", or name "${DEMO_MODEL}", which is not a language model.`,
    { cause: "no-model" },
  );
}

async function describeModel(provider: AnyProvider, name: string): Promise<ListedModel | undefined> {
  return provider.protocol.describeModel ? describedModel(provider, name) : listedModel({ endpoint: provider, name });
}

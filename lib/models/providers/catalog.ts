import { z } from "zod";
import { readPolicy } from "@/lib/access/admission";
import { allows } from "@/lib/base/domain/allowances";
import type { Failure } from "@/lib/base/message/outcome";
import { correctionSchema } from "@/lib/models/knowledge/corrections";
import { readMeasurement } from "@/lib/models/knowledge/measurements";
import type { ListedModel, Model } from "@/lib/models/model";
import { type Actor, type Owner, requireAdmin } from "@/lib/platform/actor";
import type { CachedResponse } from "./answer-cache";
import { defaultNameOf } from "./default-model";
import { inputsOf } from "./media-support";
import { type AdminSettings, buildModel, statedFacts } from "./model-facts";
import { listModels } from "./model-lists";
import { DEMO_MODEL, splitModelId } from "./model-id";
import { DEMO_NAME } from "./presets";
import { type AnyProvider, loadAllProviders } from "./providers";
import { chosenDefault, demoModel, readAdminSettings } from "./resolve-model";
import { callsTools } from "./tool-support";

const unknown = "null where nobody says";
const ability = z.boolean().nullable();

export const offeredModelSchema = z
  .object({
    id: z.string().describe("provider/model"),
    name: z.string(),
    title: z.string().describe("The name to show to people."),
    provider: z.string(),
    providerName: z.string(),
    default: z.boolean(),
    tools: ability.describe(`Whether it can call tools; ${unknown}.`),
    reasoning: ability.describe(`Whether it reasons; ${unknown}.`),
    inputs: z
      .object({ image: ability, audio: ability, video: ability, pdf: ability })
      .describe(`Whether it takes each kind of media; ${unknown}.`),
    contextSize: z.number().describe("Its window, in tokens."),
    contextSizeAssumed: z.boolean().describe("True where nobody has stated the window."),
    maxOutput: z.number().nullable(),
    price: z.object({ input: z.number(), output: z.number() }).nullable().describe("US dollars for a million tokens."),
  })
  .meta({ id: "Model" });

export const managedModelSchema = z
  .object({ ...offeredModelSchema.shape, corrections: correctionSchema })
  .meta({ id: "ManagedModel" });

type OfferedModel = z.infer<typeof offeredModelSchema>;
type ProviderList = CachedResponse<ListedModel[]> & { provider: AnyProvider };

/** The models that a user may pick from, within the workspace's allowlist. */
export interface Catalog {
  models: OfferedModel[];
  /** Providers that are set up but could not list their models. */
  problems: Failure[];
  /** Whether an Ollama answers, from which an admin can pull models. */
  canPull: boolean;
  /** Whether the default is one that the user or a persona has chosen. */
  preferred: boolean;
  /** The workspace's allowlist. Null if it has none. */
  allowed: string[] | null;
}

function offered(model: Model, isDefault: boolean): OfferedModel {
  const {
    id,
    name,
    title = name,
    endpoint,
    contextSize,
    windowGuess,
    maxOutput = null,
    reasoning = null,
    price,
  } = model;
  return {
    id,
    name: id === DEMO_MODEL ? DEMO_NAME : name,
    title,
    provider: splitModelId(id).providerId,
    providerName: endpoint.name,
    default: isDefault,
    tools: callsTools(model) ?? null,
    reasoning,
    inputs: inputsOf(model),
    contextSize,
    contextSizeAssumed: windowGuess !== undefined,
    maxOutput,
    price: price ? { input: price.input, output: price.output } : null,
  };
}

async function describeAll(ids: string[], lists: ProviderList[], admin: AdminSettings): Promise<Model[]> {
  const listed = new Map<string, ListedModel>(
    lists.flatMap(({ provider, value = [] }) => value.map((model) => [`${provider.id}/${model.name}`, model] as const)),
  );
  return Promise.all(
    ids.map(async (id) => {
      const { providerId, name } = splitModelId(id);
      const provider = lists.find((list) => list.provider.id === providerId)?.provider;
      if (provider) {
        const measured = provider.protocol.loadedContextSize && (await readMeasurement({ endpoint: provider, name }));
        const stated = await statedFacts(provider, listed.get(id) ?? { name });
        return buildModel(provider, stated, admin, { lastLoaded: measured?.loadedSize });
      }
      // An allowlist or a default may name a provider that is gone.
      const endpoint = { ...demoModel.endpoint, name: providerId };
      return id === DEMO_MODEL ? demoModel : { id, name, endpoint, contextSize: 0, windowGuess: {} };
    }),
  );
}

async function gather(stale: boolean) {
  const [providers, admin, chosen] = await Promise.all([loadAllProviders(), readAdminSettings(), chosenDefault()]);
  const lists = await Promise.all(
    providers.map(async (provider) => ({ provider, ...(await listModels(provider, { stale })) })),
  );
  const present = lists.filter(({ provider, value }) => provider.source !== "found" || value);
  const defaults: string[] = [];
  for (const { provider, value = [] } of present) {
    const name = await defaultNameOf(provider, value, admin);
    if (name) defaults.push(`${provider.id}/${name}`);
  }
  const listed = present.flatMap(({ provider, value = [] }) => value.map(({ name }) => `${provider.id}/${name}`));
  return { admin, chosen, lists, present, defaults, listed };
}

/** With `stale`, a provider's last list is used while its next is on its way. */
export async function loadCatalog(actor: Owner, preferredId?: string, { stale = false } = {}): Promise<Catalog> {
  const { models: allowed } = await readPolicy(actor);
  const { admin, chosen, lists, present, defaults, listed } = await gather(stale);
  const isAllowed = (id: string | undefined): id is string => id !== undefined && allows(allowed, id);
  const isShown = (id: string): boolean => !admin.corrections.get(id)?.hidden;
  const named = allowed?.filter((id) => !id.endsWith("*")) ?? [];
  const fallbacks = allowed ? [...named, ...listed.filter(isShown), ...listed] : [];
  const defaultId = [preferredId, chosen, ...defaults, ...fallbacks].find(isAllowed);
  const ids = [...new Set([...listed, ...defaults, ...named, defaultId, DEMO_MODEL].filter(isAllowed))];
  const models = await describeAll(
    ids.filter((id) => id === defaultId || isShown(id)),
    lists,
    admin,
  );
  return {
    models: models.map((model) => offered(model, model.id === defaultId)),
    preferred: isAllowed(preferredId),
    allowed: allowed ?? null,
    problems: present.flatMap(({ failure }) => failure ?? []),
    canPull: present.some(({ provider, failure }) => provider.protocol.pull && !failure),
  };
}

/** Every model that is listed or has been corrected, hidden ones too, whatever a workspace allows. */
export async function listManagedModels(actor: Actor): Promise<z.infer<typeof managedModelSchema>[]> {
  requireAdmin(actor);
  const { admin, chosen, lists, defaults, listed } = await gather(false);
  const defaultId = chosen ?? defaults[0];
  const ids = new Set([...listed, ...defaults, ...(defaultId ? [defaultId] : []), ...admin.corrections.keys()]);
  return (await describeAll([...ids], lists, admin)).map((model) => ({
    ...offered(model, model.id === defaultId),
    corrections: admin.corrections.get(model.id) ?? {},
  }));
}

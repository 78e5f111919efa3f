import { readDefaults } from "@/lib/access/preferences/defaults";
import { settings } from "@/lib/base/config/settings";
import { fromFailure, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Failure } from "@/lib/base/message/outcome";
import { readCorrections } from "@/lib/models/knowledge/corrections";
import { readMeasurement, storeMeasurement } from "@/lib/models/knowledge/measurements";
import { readDownloads } from "@/lib/models/local/model-store";
import type { Model } from "@/lib/models/model";
import { demo } from "@/lib/models/protocols/demo";
import { defaultNameOf } from "./default-model";
import { type AdminSettings, buildModel, statedFacts } from "./model-facts";
import { listModels } from "./model-lists";
import { DEMO_MODEL, splitModelId } from "./model-id";
import { DEMO_NAME } from "./presets";
import { readOwnPrices } from "./prices";
import { type AnyProvider, loadAllProviders } from "./providers";

export const demoModel: Model = {
  id: DEMO_MODEL,
  name: splitModelId(DEMO_MODEL).name,
  title: DEMO_NAME,
  contextSize: 1_000_000,
  tools: true,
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

export async function readAdminSettings(): Promise<AdminSettings> {
  const [corrections, prices] = await Promise.all([readCorrections(), readOwnPrices()]);
  return { corrections, prices };
}

/** The default that an admin has chosen, in Settings or in the environment. */
export const chosenDefault = async (): Promise<string | undefined> => (await readDefaults()).model ?? settings().model;

/**
 * Resolves any model of a configured provider, listed or not. Without an id, resolves the default. The demo is used
 * only if it is named, never as a fallback. Not for use inside a transaction.
 */
export async function resolveModel(requested?: string | null): Promise<Model> {
  const [providers, admin] = await Promise.all([loadAllProviders(), readAdminSettings()]);
  const id = requested ?? (await chosenDefault()) ?? (await findDefault(providers, admin));
  if (id === DEMO_MODEL) return demoModel;
  const { providerId, name } = splitModelId(id);
  const provider = providers.find((candidate) => candidate.id === providerId);
  if (provider && name) return describe(provider, name, admin);
  const known = providers.map((candidate) => candidate.id).join(", ");
  throw new ParlorError(
    "INVALID_PARAMETER",
    `The model "${id}" belongs to no provider here (${known}). Pick another, written as provider/model.`,
  );
}

async function describe(provider: AnyProvider, name: string, admin: AdminSettings): Promise<Model> {
  const subject = { endpoint: provider, name };
  const [{ value: list, failure }, measured, loaded] = await Promise.all([
    listModels(provider, { stale: true }),
    readMeasurement(subject),
    provider.protocol.loadedContextSize?.(provider, name),
  ]);
  const stated = await statedFacts(provider, list?.find((listed) => listed.name === name) ?? { name });
  const isNews = stated.contextSize && stated.contextSize !== measured.contextSize && !provider.protocol.builtIn;
  if (isNews) await storeMeasurement(subject, { contextSize: stated.contextSize });
  if (loaded && loaded !== measured.loadedSize) await storeMeasurement(subject, { loadedSize: loaded });
  const model = await buildModel(provider, stated, admin, {
    loaded,
    lastLoaded: measured.loadedSize,
    remembered: list ? undefined : measured.contextSize,
  });
  const windowGuess = model.windowGuess && { ...model.windowGuess, reason: list ? undefined : failure?.message };
  return { ...model, windowGuess, tokenScale: measured.tokenScale };
}

async function findDefault(providers: AnyProvider[], admin: AdminSettings): Promise<string> {
  let firstFailure: Failure | undefined;
  for (const provider of providers) {
    const known = provider.defaultModel ? {} : await listModels(provider, { stale: true });
    const { value, failure } =
      provider.defaultModel || known.value?.length ? known : await listModels(provider, { stale: false });
    const name = await defaultNameOf(provider, value ?? [], admin);
    if (name) return `${provider.id}/${name}`;
    if (provider.source !== "found") firstFailure ??= failure;
  }
  if (firstFailure) throw fromFailure(firstFailure);
  const isComing = (await readDownloads()).some(({ error, useForSearch }) => !error && !useForSearch);
  const message = isComing
    ? "The model is still being downloaded. Send this again when it is ready."
    : `No model is set up. Download one or add a provider in Settings, run "parlor model add", or name "${DEMO_MODEL}", which is not a language model.`;
  throw new ParlorError("MODEL_UNAVAILABLE", message, { cause: "no-model" });
}

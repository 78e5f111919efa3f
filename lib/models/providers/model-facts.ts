import type { Correction } from "@/lib/models/knowledge/corrections";
import { knownModel } from "@/lib/models/knowledge/known-models";
import type { ListedModel, Model, ModelFacts } from "@/lib/models/model";
import { describedModel } from "./model-lists";
import { type Price, priceFor } from "./prices";
import type { AnyProvider } from "./providers";

const FALLBACK_CONTEXT_SIZE = 8192;

/** What an admin has set for all models. It is read once for a whole list. */
export interface AdminSettings {
  corrections: Map<string, Correction>;
  prices: Price[];
}

/** What is known only while a model is about to be called. */
export interface CurrentWindow {
  /** The window with which its server has it loaded. */
  loaded?: number;
  /** The window with which it was loaded the last time. It is likely to be loaded so again. */
  lastLoaded?: number;
  /** The window that its provider stated before it stopped answering. */
  remembered?: number;
}

function merged(...sources: (Partial<ListedModel> | undefined)[]): Partial<ListedModel> {
  const entries = sources.toReversed().flatMap((source) => Object.entries(source ?? {}));
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** What the provider says of a model, in its list and when it is asked about this one. */
export async function statedFacts(provider: AnyProvider, listed: ListedModel): Promise<ListedModel> {
  const stated = merged(await describedModel(provider, listed.name), listed);
  return { ...stated, name: listed.name, vision: stated.inputs?.includes("image") };
}

/** Each fact comes from the first that has it: the admin, the provider, the catalogue, and what is usual. */
export async function buildModel(
  provider: AnyProvider,
  stated: ListedModel,
  { corrections, prices }: AdminSettings,
  { loaded, lastLoaded, remembered }: CurrentWindow = {},
): Promise<Model> {
  const { name, knownAs, likelyContextSize, ...said } = stated;
  const id = `${provider.id}/${name}`;
  const { hidden: _hidden, ...corrected } = corrections.get(id) ?? {};
  const known = await knownModel(provider, knownAs ?? name);
  // A deployment is known by the name that its owner gave it.
  const facts: ModelFacts = merged(corrected, said, knownAs ? { ...known, title: undefined } : known);
  const contextSize =
    corrected.contextSize ?? provider.contextSize ?? loaded ?? said.contextSize ?? remembered ?? known?.contextSize;
  const usual = likelyContextSize ?? provider.usualContextSize ?? FALLBACK_CONTEXT_SIZE;
  return {
    ...facts,
    id,
    name,
    endpoint: provider,
    contextSize: contextSize ?? lastLoaded ?? usual,
    windowGuess: contextSize === undefined ? { usual } : undefined,
    price: priceFor(provider, id, prices, facts.price),
  };
}

import type { Endpoint, ModelFacts } from "@/lib/models/model";

/** A model in the catalogue that ships with Parlor. `npm run known-models` writes it. */
export interface KnownModel extends ModelFacts {
  /** False for a model of speech, embeddings and the like. */
  chats?: false;
}

interface KnownModels {
  /** The day on which it was written. */
  asOf: string;
  /** By the catalogue's name, and then by the model's. */
  catalogs: Record<string, Record<string, KnownModel>>;
}

/** The companies whose closed models a gateway may serve under the same names. */
const MAKERS = ["openai", "anthropic", "google", "xai"];
/** Their open models, which run with whatever window the server's owner chose. */
const OPEN_WEIGHTS = /^(gpt-oss|gemma)/;

export const loadKnownModels = async (): Promise<KnownModels> =>
  (await import("./known-models.json")).default as KnownModels;

/** The name of the model that a dated snapshot belongs to. */
export const baseName = (name: string): string => name.replace(/-\d{4}-?\d\d-?\d\d$/, "");

function lookUp(models: Record<string, KnownModel> = {}, name: string): KnownModel | undefined {
  const found = [name, baseName(name)].find((each) => Object.hasOwn(models, each));
  return found === undefined ? undefined : models[found];
}

/** What the catalogue says of a provider's model. Through a gateway, a maker's model has its limits but not its price. */
export async function knownModel({ catalog, isGateway }: Endpoint, name: string): Promise<KnownModel | undefined> {
  const { catalogs } = await loadKnownModels();
  const own = catalog === undefined ? undefined : lookUp(catalogs[catalog], name);
  if (own || !isGateway) return own;
  const lastSegment = name.slice(name.lastIndexOf("/") + 1);
  if (OPEN_WEIGHTS.test(lastSegment)) return undefined;
  const made = MAKERS.map((maker) => lookUp(catalogs[maker], lastSegment)).find(Boolean);
  return made && { ...made, price: undefined };
}

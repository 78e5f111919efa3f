import type { ListedModel, Model } from "@/lib/models/model";
import { type AdminSettings, buildModel } from "./model-facts";
import type { AnyProvider } from "./providers";

/** Dollars for a million tokens of output. Dearer models are for hard problems, and nobody should get one unasked. */
const EVERYDAY_PRICE = 15;

const isEveryday = ({ tools, retired, price }: Model): boolean =>
  tools === true && !retired && price !== undefined && price.output > 0 && price.output <= EVERYDAY_PRICE;

/** The newest first. Of two that are as new, the one with the shorter name is the plainer. */
const byNewness = (first: Model, second: Model): number =>
  (second.created ?? 0) - (first.created ?? 0) || first.name.length - second.name.length;

/**
 * The model to use of a provider's: the one set for it, or else an alias that the provider keeps current, the newest
 * that calls tools at an everyday price, or the first.
 */
export async function defaultNameOf(
  provider: AnyProvider,
  list: ListedModel[],
  { corrections }: AdminSettings,
): Promise<string | undefined> {
  if (provider.defaultModel) return provider.defaultModel;
  const shown = list.filter(({ name }) => !corrections.get(`${provider.id}/${name}`)?.hidden);
  if (provider.isSelfHosted) return shown[0]?.name;
  if (shown.some(({ name }) => name === provider.alias)) return provider.alias;
  const models = await Promise.all(shown.map((listed) => buildModel(provider, listed, { corrections, prices: [] })));
  const [everyday] = models.filter(isEveryday).sort(byNewness);
  return (everyday ?? models.find(({ tools }) => tools) ?? models[0])?.name;
}

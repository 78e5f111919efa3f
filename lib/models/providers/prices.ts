import { z } from "zod";
import type { Usage } from "@/lib/base/message/outcome";
import { baseName, knownModel, loadKnownModels } from "@/lib/models/knowledge/known-models";
import type { Endpoint, ModelPrice } from "@/lib/models/model";
import type { Billing } from "@/lib/models/model-request";
import { type Actor, requireAdmin } from "@/lib/platform/actor";
import { changeValue, readValue } from "@/lib/platform/storage/installation-values";
import { splitModelId } from "./model-id";
import { modelName } from "./provider-input";
import { loadAllProviders } from "./providers";

const dollars = z.number().min(0).max(100_000);

export const priceSchema = z
  .strictObject({
    model: modelName.describe("provider/model. A * stands for any characters, as in openai/llama* or ollama/*."),
    input: dollars.describe("US dollars for a million tokens."),
    output: dollars,
    cachedInput: dollars.optional().describe("For input that the provider reads from its cache. Default: as input."),
    asOf: z.iso.date().optional().describe("When it was shipped or last changed."),
    shipped: z.boolean().optional().describe("True for a price that came with Parlor."),
  })
  .meta({ id: "Price" });

export type Price = z.infer<typeof priceSchema>;

const isSame = (first: Price) => (second: Price) =>
  first.model === second.model &&
  first.input === second.input &&
  first.output === second.output &&
  (first.cachedInput ?? second.cachedInput) === second.cachedInput;

/** `provider/*` is only for the provider's models that have no other price. */
const isFallback = (pattern: string): boolean => /^[^/*]+\/\*$/.test(pattern);

export const readOwnPrices = async (): Promise<Price[]> => JSON.parse((await readValue("prices")) || "[]") as Price[];

async function shippedPrices(): Promise<Price[]> {
  const { asOf, catalogs } = await loadKnownModels();
  return Object.entries(catalogs).flatMap(([provider, models]) =>
    Object.entries(models).flatMap(([name, { price }]) => {
      if (!price) return [];
      const { input, output, cachedInput } = price;
      return { model: `${provider}/${name}`, input, output, cachedInput, asOf, shipped: true };
    }),
  );
}

export async function listPrices(): Promise<Price[]> {
  const all = [...(await shippedPrices()), ...(await readOwnPrices())];
  return [...new Map(all.map((price) => [price.model, price])).values()];
}

/** Only what differs from the shipped table is kept, so that an upgrade brings new prices for the rest. */
export async function replacePrices(actor: Actor, prices: Price[]): Promise<Price[]> {
  requireAdmin(actor);
  const [shipped, before] = await Promise.all([shippedPrices(), readOwnPrices()]);
  const asOf = new Date().toISOString().slice(0, 10);
  const patterns = prices.map(({ model }) => model).filter((model) => model.includes("*") && !isFallback(model));
  const isException = (price: Price): boolean =>
    !price.shipped && patterns.some((pattern) => matches(pattern, price.model));
  const own = prices
    .filter((price) => !shipped.some(isSame(price)) || isException(price))
    .map(({ shipped: _shipped, ...price }) => {
      const kept = before.find((old) => isSame(price)(old) && isSame(old)(price));
      return kept ?? { ...price, asOf };
    });
  await changeValue("prices", () => JSON.stringify(own));
  return listPrices();
}

function matches(pattern: string, id: string): boolean {
  const [first = "", ...rest] = pattern.split("*");
  const last = rest.pop();
  if (last === undefined || !id.startsWith(first)) return false;
  let at = first.length;
  for (const piece of rest) {
    const found = id.indexOf(piece, at);
    if (found === -1) return false;
    at = found + piece.length;
  }
  return id.slice(at).endsWith(last);
}

/**
 * The admin's price for the model, for the model that it is a dated snapshot of, or under the longest pattern that
 * matches. Otherwise `stated`. The built-in engine is free.
 */
export function priceFor(
  { protocol }: Endpoint,
  id: string,
  own: Price[],
  stated?: ModelPrice,
): ModelPrice | undefined {
  const named = (name: string): Price | undefined => own.findLast(({ model }) => model === name);
  const patterns = own.filter(({ model }) => matches(model, id) && !(stated && isFallback(model)));
  const [longest] = patterns.sort((first, second) => second.model.length - first.model.length);
  const price = named(id) ?? named(baseName(id)) ?? longest;
  if (price) return { input: price.input, output: price.output, cachedInput: price.cachedInput, isOwn: true };
  return stated ?? (protocol.builtIn ? { input: 0, output: 0 } : undefined);
}

/** A model's price, as far as it is known without asking its provider. */
export async function priceOf(id: string): Promise<ModelPrice | undefined> {
  const { providerId, name } = splitModelId(id);
  const provider = (await loadAllProviders()).find((candidate) => candidate.id === providerId);
  return provider && priceFor(provider, id, await readOwnPrices(), (await knownModel(provider, name))?.price);
}

export function priced(usage: Usage, price: ModelPrice | undefined, billing: Billing = {}): Usage {
  const { inputTokens, outputTokens } = usage;
  const withCost = (usd: number): Usage => ({ ...usage, estimatedCostUsd: Math.round(usd * 1e9) / 1e9 });
  if (inputTokens === null || outputTokens === null) return usage;
  if (billing.costUsd !== undefined && billing.costUsd >= 0 && !price?.isOwn) return withCost(billing.costUsd);
  if (!price) return usage;
  const rates = price.long && inputTokens > price.long.above ? price.long : price;
  const read = usage.cachedInputTokens ?? 0;
  const written = Math.min(inputTokens - read, Number(billing.cacheWriteTokens) || 0);
  const pictured = Math.min(outputTokens, Number(billing.imageOutputTokens) || 0);
  const perMillion =
    (inputTokens - read - written) * rates.input +
    read * (rates.cachedInput ?? rates.input) +
    written * (rates.cacheWrite ?? rates.input) +
    (outputTokens - pictured) * rates.output +
    pictured * (price.imageOutput ?? rates.output);
  return withCost(perMillion / 1e6);
}

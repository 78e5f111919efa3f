import { z } from "zod";
import type { Usage } from "@/lib/base/message/outcome";
import type { Endpoint, Model } from "@/lib/models/model";
import { type Actor, requireAdmin } from "@/lib/platform/actor";
import { changeValue, readValue } from "@/lib/platform/storage/installation-values";
import { modelName } from "./provider-input";

const dollars = z.number().min(0).max(100_000);

export const priceSchema = z
  .strictObject({
    model: modelName.describe("provider/model, or provider/* for all of a provider's."),
    input: dollars.describe("US dollars for a million tokens."),
    output: dollars,
    asOf: z.iso.date().optional().describe("When it was shipped or last changed."),
  })
  .meta({ id: "Price" });

export type Price = z.infer<typeof priceSchema>;

// The list prices in Pydantic's genai-prices 0.1.13, for prompts of ordinary length and with no discount for caching.
const SHIPPED_ON = "2026-12-23";
const SHIPPED: Price[] = Object.entries({
  "anthropic/claude-haiku-4-5": [1, 5],
  "anthropic/claude-opus-4-5": [5, 25],
  "anthropic/claude-opus-4-6": [5, 25],
  "anthropic/claude-sonnet-4-5": [3, 15],
  "anthropic/claude-sonnet-4-6": [3, 15],
  "google/gemini-2.5-flash": [0.3, 2.5],
  "google/gemini-2.5-flash-lite": [0.1, 0.4],
  "google/gemini-2.5-pro": [1.25, 10],
  "openai/gpt-4.1": [2, 8],
  "openai/gpt-4.1-mini": [0.4, 1.6],
  "openai/gpt-4o": [2.5, 10],
  "openai/gpt-4o-mini": [0.15, 0.6],
  "openai/gpt-5": [1.25, 10],
  "openai/gpt-5-mini": [0.25, 2],
  "openai/gpt-5-nano": [0.05, 0.4],
  "openai/gpt-5.1": [1.25, 10],
  "openai/gpt-5.2": [1.75, 14],
  "openai/gpt-5.4": [2.5, 15],
  "openai/gpt-5.4-mini": [0.75, 4.5],
  "openai/o3": [2, 8],
  "openai/o4-mini": [1.1, 4.4],
  "openai/text-embedding-3-large": [0.13, 0],
  "openai/text-embedding-3-small": [0.02, 0],
}).map(([model, [input = 0, output = 0]]) => ({ model, input, output, asOf: SHIPPED_ON }));

const isSame = (first: Price) => (second: Price) =>
  first.model === second.model && first.input === second.input && first.output === second.output;

export async function listPrices(): Promise<Price[]> {
  const own = JSON.parse((await readValue("prices")) || "[]") as Price[];
  return [...new Map([...SHIPPED, ...own].map((price) => [price.model, price])).values()];
}

/** Only what differs from the shipped table is kept, so that an upgrade brings new prices for the rest. */
export async function replacePrices(actor: Actor, prices: Price[]): Promise<Price[]> {
  requireAdmin(actor);
  const before = await listPrices();
  const asOf = new Date().toISOString().slice(0, 10);
  const own = prices
    .filter((price) => !SHIPPED.some(isSame(price)))
    .map((price) => before.find(isSame(price)) ?? { ...price, asOf });
  await changeValue("prices", () => JSON.stringify(own));
  return listPrices();
}

/** A dated snapshot of a model costs what the model does, unless it has a price of its own. */
export async function priceOf(modelId: string): Promise<Price | undefined> {
  const prices = await listPrices();
  const names = [modelId, modelId.replace(/-\d{4}-?\d\d-?\d\d$/, ""), modelId.replace(/\/.*/, "/*")];
  return names.flatMap((name) => prices.find(({ model }) => model === name) ?? [])[0];
}

export function priced(usage: Usage, price: Pick<Price, "input" | "output"> | undefined): Usage {
  const { inputTokens, outputTokens } = usage;
  if (!price || inputTokens === null || outputTokens === null) return usage;
  return {
    ...usage,
    estimatedCostUsd: Math.round((inputTokens * price.input + outputTokens * price.output) * 1000) / 1e9,
  };
}

/** The built-in engine is free, unless an admin has given it a price. */
export async function priceAt({ protocol }: Endpoint, model: string): Promise<Model["price"]> {
  return (await priceOf(model)) ?? (protocol.builtIn ? { input: 0, output: 0 } : undefined);
}

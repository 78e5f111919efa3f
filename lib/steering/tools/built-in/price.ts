import { z } from "zod";
import { askService } from "../ask-service";
import { argumentsSchema, type OnlineTool } from "../tool";

const answer = z.object({ data: z.object({ rates: z.record(z.string(), z.string().nullable()) }) });
const code = { type: "string", pattern: "^[A-Za-z0-9]{1,15}$" };

export const price: OnlineTool<{ of: string; in?: string }> = {
  name: "price",
  description: "Gives the price of one unit of a coin or currency in another, from Coinbase.",
  parameters: argumentsSchema(
    {
      of: { ...code, description: "A code such as BTC or EUR." },
      in: { ...code, description: "A code, USD if left out." },
    },
    "of",
  ),
  approval: "always",
  urls: { baseUrl: "https://api.coinbase.com" },
  async call(values, { urls, signal }) {
    const currency = values.of.toUpperCase();
    const quote = (values.in ?? "USD").toUpperCase();
    const unknown = (name: string): string => `There is no rate for "${name}". Give a code such as BTC, ETH or EUR.`;
    const { data } = await askService({
      url: `${urls.baseUrl}/v2/exchange-rates`,
      query: { currency },
      answer,
      signal,
      meanings: { 400: unknown(currency) },
    });
    if (!data.rates[quote]) throw new Error(unknown(Object.keys(data.rates).length > 1 ? quote : currency));
    return { result: { of: currency, in: quote, price: data.rates[quote], source: "Coinbase" } };
  },
};

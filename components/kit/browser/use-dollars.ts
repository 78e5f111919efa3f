import { useFormatter } from "next-intl";

/** Formats US dollars. A sum below ten cents keeps two digits that are not zero. */
export function useDollars(): (usd: number, leastDecimals?: number) => string {
  const format = useFormatter();
  const currency = { style: "currency", currency: "USD", currencyDisplay: "narrowSymbol" } as const;
  return (usd, leastDecimals = 2) =>
    usd > 0 && usd < 0.1
      ? format.number(usd, { ...currency, maximumSignificantDigits: 2 })
      : format.number(usd, { ...currency, minimumFractionDigits: Number.isInteger(usd) ? leastDecimals : 2 });
}

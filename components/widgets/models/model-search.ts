import type { Catalog } from "@/components/kit/state/shell-data";

export type OfferedModel = Catalog["models"][number];
export type Ability = "vision" | "tools" | "reasoning";

/** Such as `>100k` for a window, or `<$2` for the price of output. */
const COMPARISON = /^([<>])(\$?)(\d+(?:\.\d+)?)([km]?)$/;
const MULTIPLIERS: Record<string, number> = { "": 1, k: 1000, m: 1_000_000 };

export function abilitiesOf({ inputs, tools, reasoning }: OfferedModel): Ability[] {
  const has = { vision: inputs.image, tools, reasoning };
  return (["vision", "tools", "reasoning"] as const).filter((ability) => has[ability]);
}

/** A window in the short form that providers use: 131,072 and 128,000 are both 128K. */
export function windowText(tokens: number): string {
  if (tokens >= 1_000_000) return `${Math.floor(tokens / 100_000) / 10}M`;
  if (tokens < 1000) return String(tokens);
  return `${Math.round(tokens / (tokens % 1024 === 0 && tokens % 1000 !== 0 ? 1024 : 1000))}K`;
}

/** Whether a model matches every word of a query. `shown` is the text that the page shows or speaks for it. */
export function matchesQuery(model: OfferedModel, shown: string, query: string): boolean {
  const text = `${model.id} ${model.name} ${model.title} ${model.providerName} ${shown}`.toLowerCase();
  const words = query
    .toLowerCase()
    .replace(/([<>])\s+/g, "$1")
    .split(/\s+/);
  return words.every((word) => {
    const [, sign, isPrice, number, unit = ""] = COMPARISON.exec(word) ?? [];
    if (!sign) return text.includes(word);
    const value = isPrice ? model.price?.output : model.contextSize;
    const bound = Number(number) * (MULTIPLIERS[unit] ?? 1);
    return value !== undefined && (sign === "<" ? value <= bound : value >= bound);
  });
}

import type { ReplyStatus, Usage } from "./outcome";
import type { DocumentPart, Part, SourcePart, TextPart, ToolCallPart, WebSourcePart } from "./part";

/** Replaces `reclassify` in a plain-text stream, which cannot retract text. It is the tag that the model wrote. */
export const END_OF_THOUGHT = "</think>\n\n";

export function isTextual(part: Part): part is TextPart {
  return part.type === "text" || part.type === "reasoning";
}

export const isHandEdit = (part: Part): part is DocumentPart & { by: "user" } =>
  part.type === "document" && part.by === "user";

/** Applies and removes each `reclassify`: the text before it in the same step becomes reasoning. */
export function applyReclassify(parts: readonly Part[]): Part[] {
  const settled: Part[] = [];
  let stepStart = 0;
  for (const part of parts) {
    if (part.type === "reclassify") {
      for (; stepStart < settled.length; stepStart++) {
        const earlier = settled[stepStart];
        if (earlier?.type === "text") settled[stepStart] = { type: "reasoning", text: earlier.text };
      }
    } else {
      settled.push(part);
      if (part.type === "tool_result" || part.type === "continued") stepStart = settled.length;
    }
  }
  return settled;
}

function joined(parts: readonly Part[], type: TextPart["type"]): string {
  return applyReclassify(parts)
    .map((part) => (part.type === type ? part.text : ""))
    .join("");
}

export const visibleText = (parts: readonly Part[]): string => joined(parts, "text");
export const reasoningText = (parts: readonly Part[]): string => joined(parts, "reasoning");

const WORDS: Part["type"][] = ["text", "reasoning", "reasoning_end", "reclassify", "continued", "citations"];

/** A reply with `text` in the place of the model's own words. Its tool calls, files and sources stay. */
export const withNewText = (parts: readonly Part[], text: string): Part[] => [
  ...parts.filter(({ type }) => !WORDS.includes(type)),
  { type: "text", text },
];

export type ToolCall = Pick<ToolCallPart, "id" | "name" | "arguments">;

export function toolCallsOf(parts: readonly Part[]): ToolCall[] {
  return parts.flatMap((part) =>
    part.type === "tool_call" ? [{ id: part.id, name: part.name, arguments: part.arguments }] : [],
  );
}

/** A passage that a reply may cite by its number. */
export type Source = Omit<SourcePart, "type">;

/** A page of the web that a reply cites. */
export type WebSource = Omit<WebSourcePart, "type">;

export const numberOfWebSource = ({ number }: Pick<WebSource, "number">, index: number): number => number ?? index + 1;

export const webSourceLine = (source: WebSource, index: number): string =>
  `[${numberOfWebSource(source, index)}] ${source.title}: ${source.url}`;

export function usageOf(
  inputTokens?: number | null,
  outputTokens?: number | null,
  cachedInputTokens?: number | null,
): Required<Usage> {
  const count = (value: unknown): number | null =>
    Number.isSafeInteger(value) && Number(value) >= 0 ? Number(value) : null;
  const input = count(inputTokens);
  const output = count(outputTokens);
  const cached = count(cachedInputTokens);
  return {
    inputTokens: input,
    cachedInputTokens: input === null || cached === null ? null : Math.min(input, cached),
    outputTokens: output,
    totalTokens: input === null || output === null ? null : input + output,
    estimatedCostUsd: null,
  };
}

/** A stored usage with every field that the API promises. */
export const publicUsage = (usage: Usage): Required<Usage> => ({ ...usageOf(), ...usage });

export function isUnderWay(status: ReplyStatus): status is "streaming" | "waiting" {
  return status === "streaming" || status === "waiting";
}

export function totalUsage(usages: Usage[]): Usage {
  function sum(name: "inputTokens" | "outputTokens" | "cachedInputTokens"): number | null {
    const known = usages.flatMap((usage) => usage[name] ?? []);
    return known.length > 0 ? known.reduce((total, each) => total + each) : null;
  }
  // An unpriced request becomes NaN and makes the total null, because a partial sum would look complete.
  const costs = usages.flatMap(({ totalTokens, estimatedCostUsd }) =>
    totalTokens === null ? [] : [estimatedCostUsd ?? NaN],
  );
  const cost = Math.round(costs.reduce((total, each) => total + each, 0) * 1e9) / 1e9;
  return {
    ...usageOf(sum("inputTokens"), sum("outputTokens"), sum("cachedInputTokens")),
    estimatedCostUsd: costs.length > 0 && cost >= 0 ? cost : null,
  };
}

/** What a part adds to a stream that carries nothing but the reply's text. */
export function streamedText(part: Part): string {
  if (part.type === "reclassify") return END_OF_THOUGHT;
  return part.type === "text" ? part.text : "";
}

import { fitsWindow, knownEffort, toolNames } from "../common-rules.ts";
import type { Json, Rule } from "../dialect.ts";
import { verify } from "../signatures.ts";
import { firstOf, unknownField } from "../wire.ts";

const REFERENCE = "https://ai.google.dev/api/generate-content";
const SIGNATURE_GUIDE = "https://ai.google.dev/gemini-api/docs/thought-signatures";
const CATALOG = "@ai-sdk/google/src/google-model-catalog.ts";
const FIELDS = "contents tools toolConfig safetySettings systemInstruction generationConfig cachedContent serviceTier";
const CONFIG_FIELDS = `stopSequences responseMimeType responseSchema responseJsonSchema responseModalities candidateCount
  maxOutputTokens temperature topP topK seed presencePenalty frequencyPenalty responseLogprobs logprobs speechConfig
  thinkingConfig imageConfig mediaResolution`;

export const MISSING_SIGNATURE = "Function call is missing a thought_signature in functionCall parts.";
export const CORRUPTED_SIGNATURE = "Corrupted thought signature.";

/** Gemini documents a stand-in for the calls of other models, which have no signature. */
export function isGeminiSignature(issuer: string, signature: string): boolean {
  return signature === "skip_thought_signature_validator" || Boolean(verify(issuer, signature));
}

export function partsWith(content: Json, field: string): Json[] {
  return (content?.parts ?? []).filter((part: Json) => field in part);
}

export const googleRules: Rule[] = [
  {
    name: "known-fields",
    source: REFERENCE,
    check({ body }) {
      const field =
        unknownField(body, FIELDS) ??
        unknownField(body.generationConfig, CONFIG_FIELDS) ??
        unknownField(body.generationConfig?.thinkingConfig, "includeThoughts thinkingBudget thinkingLevel");
      return field && `Invalid JSON payload received. Unknown name "${field}": Cannot find field.`;
    },
  },
  knownEffort(CATALOG, ({ effort }) => `Thinking level ${effort?.toUpperCase()} is not supported for this model.`),
  {
    name: "penalties",
    source: CATALOG,
    check: ({ body: { generationConfig: config } }) =>
      (config?.presencePenalty || config?.frequencyPenalty) && "Penalty is not enabled for this model",
  },
  toolNames("https://ai.google.dev/api/caching#FunctionDeclaration", /^[a-zA-Z_][a-zA-Z0-9_.:-]{0,127}$/),
  {
    name: "empty-content",
    source: REFERENCE,
    check: ({ body }) =>
      firstOf(
        body.contents,
        ({ parts }, index) =>
          !parts?.length && `* GenerateContentRequest.contents[${index}].parts: contents.parts must not be empty.`,
      ),
  },
  {
    name: "role-order",
    source: "https://github.com/google-gemini/gemini-cli/issues/26486",
    check: ({ body: { contents } }) =>
      contents.some(
        (content: Json, index: number) =>
          partsWith(content, "functionCall").length > 0 && contents[index - 1]?.role !== "user",
      ) &&
      "Please ensure that function call turn comes immediately after a user turn or after a function response turn.",
  },
  {
    name: "call-pairing",
    source: "https://github.com/google-gemini/gemini-cli/issues/3814",
    check: ({ body: { contents } }) =>
      [...contents, undefined].some(
        (content, index) =>
          partsWith(content, "functionResponse").length !== partsWith(contents[index - 1], "functionCall").length,
      ) &&
      "Please ensure that the number of function response parts is equal to the number of function call parts of the function call turn.",
  },
  {
    // Only the first call of each step needs one, and only since the user last wrote.
    name: "signature-present",
    source: SIGNATURE_GUIDE,
    check({ body: { contents }, model }) {
      const turnStart = contents.findLastIndex(
        (content: Json) => content.role === "user" && partsWith(content, "functionResponse").length === 0,
      );
      const firstCalls = contents
        .slice(turnStart + 1)
        .flatMap((content: Json) => partsWith(content, "functionCall").slice(0, 1));
      return (
        model.id.startsWith("gemini-3") && firstCalls.some((part: Json) => !part.thoughtSignature) && MISSING_SIGNATURE
      );
    },
  },
  {
    name: "signature-valid",
    source: "https://github.com/anomalyco/opencode/issues/4832",
    check: ({ body }) =>
      body.contents
        .flatMap((content: Json) => partsWith(content, "thoughtSignature"))
        .some((part: Json) => !isGeminiSignature("google", part.thoughtSignature)) && CORRUPTED_SIGNATURE,
  },
  fitsWindow(
    "https://ai.google.dev/gemini-api/docs/tokens",
    (tokens, window) => `The input token count (${tokens}) exceeds the maximum number of tokens allowed (${window}).`,
  ),
];

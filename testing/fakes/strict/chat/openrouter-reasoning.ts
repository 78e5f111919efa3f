import { isReasoning } from "../common-rules.ts";
import type { ChatRequest, Json, Rule } from "../dialect.ts";
import { CORRUPTED_SIGNATURE, isGeminiSignature, MISSING_SIGNATURE } from "../google/google-rules.ts";
import { digest, sign, verify } from "../signatures.ts";
import { deltasOf, HEX, randomId } from "../wire.ts";
import { callsOf } from "./chat-completions.ts";

const GUIDE = "https://openrouter.ai/docs/guides/best-practices/reasoning-tokens";
const CLAUDE = "anthropic-claude-v1";
const GEMINI = "google-gemini-v1";
const OPENAI = "openai-responses-v1";

/** Details in another maker's format are not passed on, so they break no rule. */
function detailsOf(messages: Json[], format: string, type: string): Json[] {
  return messages
    .flatMap((message) => message.reasoning_details ?? [])
    .filter((detail) => (detail.format ?? format) === format && detail.type === type);
}

export const claudeDetails: Rule = {
  // The streamed pieces must go back as one detail, with the whole text and the signature.
  name: "claude-signature",
  source: "https://github.com/OpenRouterTeam/ai-sdk-provider/issues/423",
  check: ({ body }) =>
    detailsOf(body.messages, CLAUDE, "reasoning.text").some(
      ({ text = "", signature }) => verify(CLAUDE, signature)?.text !== digest(text),
    ) && "messages.1.content.0: Invalid `signature` in `thinking` block",
};

export const openAiDetails: Rule = {
  name: "encrypted-content",
  source: GUIDE,
  check: ({ body }) =>
    detailsOf(body.messages, OPENAI, "reasoning.encrypted").some(
      ({ id, data }) => !id || verify(OPENAI, data)?.id !== id,
    ) && "The encrypted content could not be verified.",
};

export const geminiDetails: Rule[] = [
  {
    name: "signature-present",
    source: "https://github.com/open-webui/open-webui/issues/19328",
    check: ({ body, messages }) =>
      body.messages
        .slice(messages.findLastIndex(({ role }) => role === "user") + 1)
        .some(
          (message: Json) =>
            callsOf(message).length > 0 && detailsOf([message], GEMINI, "reasoning.encrypted").length === 0,
        ) && MISSING_SIGNATURE,
  },
  {
    name: "signature-valid",
    source: "https://github.com/OpenRouterTeam/ai-sdk-provider/issues/273",
    check: ({ body }) =>
      detailsOf(body.messages, GEMINI, "reasoning.encrypted").some(({ data }) => !isGeminiSignature(GEMINI, data)) &&
      CORRUPTED_SIGNATURE,
  },
];

export function reasons(request: ChatRequest): boolean {
  const { enabled, max_tokens: budget } = request.body.reasoning ?? {};
  return Boolean(request.model.efforts) && (enabled ?? (budget > 0 || isReasoning(request)));
}

/** The reasoning comes twice, as text and as details. A detail with the signature ends it. */
export function reasoningDeltas(request: ChatRequest, reasoning: string, firstCallId: string | undefined): object[] {
  const text = reasons(request) && !request.body.reasoning?.exclude ? reasoning : "";
  const shown = (format: string, field: string) =>
    deltasOf(text).map((piece) => ({
      reasoning: piece,
      reasoning_details: [{ type: `reasoning.${field}`, [field]: piece, format, index: 0 }],
    }));
  const closing = (format: string, detail: object) => ({ reasoning_details: [{ ...detail, format, index: 0 }] });

  if (request.model.id.startsWith("google/")) {
    const data = sign(GEMINI, { nonce: randomId(60) });
    return [...shown(GEMINI, "text"), closing(GEMINI, { type: "reasoning.encrypted", id: firstCallId, data })];
  }
  if (!text) return [];
  if (request.model.id.startsWith("anthropic/")) {
    const signature = sign(CLAUDE, { text: digest(text) });
    return [...shown(CLAUDE, "text"), closing(CLAUDE, { type: "reasoning.text", signature })];
  }
  const id = `rs_${randomId(50, HEX)}`;
  return [
    ...shown(OPENAI, "summary"),
    closing(OPENAI, { type: "reasoning.encrypted", id, data: sign(OPENAI, { id }) }),
  ];
}

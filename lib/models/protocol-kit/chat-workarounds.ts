import type { Workaround } from "@/lib/models/model";
import type { ModelRequest } from "@/lib/models/model-request";
import { type ChatBody, mapAnswers, renamed, withReasoningAlways, withReasoningAs } from "./chat-request";
import { whenRefused } from "./workarounds";

interface ChatWorkaround extends Workaround {
  apply(body: ChatBody, request: ModelRequest): ChatBody;
}

/** Gemini takes this for the signature of a call that another model made. */
export const NO_THOUGHT_SIGNATURE = "skip_thought_signature_validator";

const rename = (from: string, to?: string): ChatWorkaround => ({
  ...whenRefused(from),
  apply: (body) => renamed(body, from, to),
});

function withThoughtSignatures(body: ChatBody, request: ModelRequest): ChatBody {
  const extra_content = { google: { thought_signature: NO_THOUGHT_SIGNATURE } };
  return mapAnswers(body, request, (message) => ({
    ...message,
    tool_calls: message.tool_calls?.map((call, index) => (index === 0 ? { extra_content, ...call } : call)),
  }));
}

/** For servers and gateways whose rules are not known beforehand. Those that a request names are applied in order. */
export const chatWorkarounds: ChatWorkaround[] = [
  rename("max_tokens", "max_completion_tokens"),
  rename("max_completion_tokens", "max_tokens"),
  rename("stream_options"),
  rename("modalities"),
  { ...whenRefused("reasoning_content"), apply: (body, request) => withReasoningAs(body, request) },
  {
    ...whenRefused("reasoning"),
    apply: (body, request) => mapAnswers(body, request, (message) => renamed(message, "reasoning")),
  },
  {
    name: "reasoning_content always",
    answers: (refusal) =>
      /reasoning_content.{0,80}(must be passed|is missing|required)|missing.{0,5}reasoning_content/i.test(refusal),
    apply: withReasoningAlways,
  },
  {
    name: "no reasoning with tools",
    answers: (refusal) => /tools with reasoning_effort are not supported/i.test(refusal),
    apply: (body) => (body.tools ? { ...body, reasoning_effort: "none" } : body),
  },
  {
    name: "thought signatures always",
    answers: (refusal, body) => /missing a thought_signature/i.test(refusal) && body.includes('"tool_calls":'),
    apply: withThoughtSignatures,
  },
];

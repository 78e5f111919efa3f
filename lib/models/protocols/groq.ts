import { chatProtocol, hosted } from "@/lib/models/protocol-kit/chat-protocol";
import { withReasoningAs } from "@/lib/models/protocol-kit/chat-request";

/** Groq, Cerebras and Together take earlier reasoning as `reasoning`, and only for a model that reasons. */
export const groq = chatProtocol({
  name: "groq",
  ...hosted,
  adaptBody: (body, { reasoning }, request) => withReasoningAs(body, request, reasoning ? "reasoning" : undefined),
});

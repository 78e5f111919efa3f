import { chatProtocol, hosted, MISTRAL_CALL_ID } from "@/lib/models/protocol-kit/chat-protocol";
import { renamed, withReasoningAs } from "@/lib/models/protocol-kit/chat-request";

/** Mistral refuses every field that it does not know. It reports usage unasked. */
export const mistral = chatProtocol({
  name: "mistral",
  ...hosted,
  adaptBody: (body, _model, request) =>
    renamed(renamed(withReasoningAs(body, request), "seed", "random_seed"), "stream_options"),
  history: { callIds: () => MISTRAL_CALL_ID, needsAnswerAfterTool: () => true, userFirst: true },
});

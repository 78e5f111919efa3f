import { chatProtocol, hosted } from "@/lib/models/protocol-kit/chat-protocol";
import { withReasoningAs } from "@/lib/models/protocol-kit/chat-request";

/** xAI takes no reasoning back. */
export const xai = chatProtocol({
  name: "xai",
  ...hosted,
  adaptBody: (body, _model, request) => withReasoningAs(body, request),
  refusedOptions: ({ reasoning }) => (reasoning ? ["stop", "presencePenalty", "frequencyPenalty"] : []),
});

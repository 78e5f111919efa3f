import { chatProtocol, hosted } from "@/lib/models/protocol-kit/chat-protocol";
import { renamed, withReasoningAlways } from "@/lib/models/protocol-kit/chat-request";

/** DeepSeek thinks by default, and then demands its reasoning back and refuses a forced tool call. */
export const deepseek = chatProtocol({
  name: "deepseek",
  ...hosted,
  adaptBody(body, _model, request) {
    const isForced = request.mustCall || request.output?.layer === "tool";
    const answered = withReasoningAlways(body, request);
    if (!isForced && request.options.reasoningEffort !== "none") return answered;
    return { ...renamed(answered, "reasoning_effort"), thinking: { type: "disabled" } };
  },
});

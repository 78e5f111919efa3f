import type { ChatHistoryItem, ChatModelResponse } from "node-llama-cpp";
import type { PlainMessage } from "@/lib/models/prompts/plain-messages";

/** A result that was JSON goes back as JSON, or the chat template would quote it a second time. */
function resultOf(content = ""): unknown {
  try {
    return /^[[{]/.test(content) ? JSON.parse(content) : content;
  } catch {
    return content;
  }
}

function responseOf(message: PlainMessage, following: PlainMessage[]): ChatModelResponse["response"] {
  const { thinking, content, tool_calls: calls = [] } = message;
  const response: ChatModelResponse["response"] = [];
  if (thinking) response.push({ type: "segment", segmentType: "thought", text: thinking, ended: true });
  if (content) response.push(content);
  for (const [index, { id, function: called }] of calls.entries()) {
    const result = resultOf(following.find(({ tool_call_id: answered }) => answered === id)?.content);
    response.push({
      type: "functionCall",
      name: called.name,
      params: called.arguments,
      result,
      startsNewChunk: !index,
    });
  }
  return response;
}

/**
 * node-llama-cpp keeps all steps of a reply, with their tool results, in one item. The last item is always the model's,
 * and generation appends to it.
 */
export function chatHistory(messages: PlainMessage[]): ChatHistoryItem[] {
  const history: ChatHistoryItem[] = [];
  for (const [index, message] of messages.entries()) {
    const { role, content, tool_calls: calls = [] } = message;
    if (role === "system" || role === "user") history.push({ type: role, text: content });
    if (role !== "assistant") continue;
    const response = responseOf(message, messages.slice(index + 1, index + 1 + calls.length));
    const last = history.at(-1);
    if (last?.type === "model") last.response.push(...response);
    else history.push({ type: "model", response });
  }
  return history.at(-1)?.type === "model" ? history : [...history, { type: "model", response: [] }];
}

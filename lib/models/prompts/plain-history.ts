import { type Message, textMessage } from "@/lib/base/message/message";
import { beginsTurn, partText, sentParts } from "./sent-messages";

const UNANSWERED = "[A message that could not be sent is left out here.]";

const isPlain = ({ parts }: Message): boolean =>
  sentParts(parts).every(({ type }) => type !== "tool_call" && type !== "tool_result" && type !== "attachment");

function asText(message: Message): Message {
  if (isPlain(message)) return message;
  const texts = sentParts(message.parts).map((part) =>
    part.type === "attachment" ? `[The file ${part.name} is not shown to you.]\n` : partText(part),
  );
  return { ...message, parts: [{ type: "text", text: texts.join("") }] };
}

/** For a model that cannot call tools, and so may refuse to read of any. */
export const withToolsAsText = (messages: Message[]): Message[] =>
  messages.map((message) => (message.role === "assistant" ? asText(message) : message));

/** The plainest history that `simplified` makes. */
export const MAX_PLAINNESS = 2;

/**
 * Makes the turns before the newest easier for a provider to accept. At 1, tool calls and media become text. At 2, the
 * messages that got no reply are left out too, since one of them may be what the provider objects to. A message that
 * needs no change is returned as it is.
 */
export function simplified(messages: Message[], plainness = 0): Message[] {
  const newest = plainness > 0 ? messages.findLastIndex(beginsTurn) : 0;
  return messages.map((message, index) => {
    if (index >= newest) return message;
    const next = messages[index + 1];
    const isUnanswered = message.role === "user" && next?.role === "assistant" && sentParts(next.parts).length === 0;
    return isUnanswered && plainness >= MAX_PLAINNESS ? textMessage("user", UNANSWERED) : asText(message);
  });
}

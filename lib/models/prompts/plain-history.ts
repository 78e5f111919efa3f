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

/** The ways to make earlier turns easier for a provider to accept, from the mildest on. A plainness counts them from 1. */
const REMEDIES = [
  { isText: true, leavesOut: "nothing" },
  { isText: false, leavesOut: "unanswered" },
  { isText: true, leavesOut: "unanswered" },
  { isText: true, leavesOut: "the reply before" },
] as const;

export const MAX_PLAINNESS = REMEDIES.length;

/** Whether the turn that begins at `index` ended before the model had answered the user, or its tools' results. */
function isUnanswered(messages: Message[], index: number): boolean {
  const question = messages[index];
  const reply = messages[index + 1];
  if (question?.role !== "user" || reply?.role !== "assistant") return false;
  const last = sentParts(reply.parts).at(-1);
  return !last || last.type === "tool_result";
}

/**
 * Changes the turns before the newest. Tool calls and media become text, or what the provider may be objecting to is
 * left out: the turns that got no answer, and at last the reply before each. A message that needs no change is returned
 * as it is.
 */
export function simplified(messages: Message[], plainness = 0): Message[] {
  const remedy = REMEDIES[plainness - 1];
  if (!remedy) return messages;
  const { isText, leavesOut } = remedy;
  const newest = messages.findLastIndex(beginsTurn);
  return messages.map((message, index) => {
    if (index >= newest) return message;
    const isSuspect =
      isUnanswered(messages, message.role === "user" ? index : index - 1) ||
      (leavesOut === "the reply before" && isUnanswered(messages, index + 1));
    const isLeftOut = isSuspect && leavesOut !== "nothing" && sentParts(message.parts).length > 0;
    if (isLeftOut) return textMessage(message.role, UNANSWERED);
    return isText ? asText(message) : message;
  });
}

/** Ends the sentence "This chat's earlier turns were sent …". */
export function describePlainness(plainness: number): string {
  const { isText, leavesOut } = REMEDIES[plainness - 1] ?? REMEDIES[0];
  const omissions = {
    nothing: [],
    unanswered: ["without the messages that got no answer"],
    "the reply before": ["without the messages that got no answer or the reply before each"],
  }[leavesOut];
  return [...(isText ? ["as plain text, with no pictures or recordings"] : []), ...omissions].join(", and ");
}

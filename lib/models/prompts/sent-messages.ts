import { type Message, textMessage } from "@/lib/base/message/message";
import type { AttachmentPart, Part } from "@/lib/base/message/part";
import { settleParts, visibleText } from "@/lib/base/message/parts";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";

const TOKENS_PER_MESSAGE = 4;
const TOKENS_PER_IMAGE = 1000;
const MEDIA_BYTES_PER_TOKEN = 2000;

export const beginsTurn = ({ role, cue }: Message): boolean => role === "user" && !cue;

export const newestQuestion = (messages: Message[]): string => visibleText(messages.findLast(beginsTurn)?.parts ?? []);

/** The parts that a model may see. An attachment with no bytes is sent as text, and a result in its form for the model. */
export function sentParts(parts: Part[]): Part[] {
  return settleParts(parts).flatMap((part): Part[] => {
    if (part.type === "attachment" && part.data) return [part];
    if (part.type === "attachment") {
      const text = part.verbatim
        ? `\n\n${part.text}\n\n`
        : `\n\n[Attached: ${part.name}]${part.text ? `\n${part.text}` : ""}`;
      return [{ type: "text", text }];
    }
    if (part.type === "approval" || part.type === "decision" || part.type === "source") return [];

    if (part.type === "tool_result" && part.forModel !== undefined)
      return [{ ...part, [part.error === undefined ? "result" : "error"]: part.forModel, forModel: undefined }];
    return "foreign" in part && part.foreign ? [] : [part];
  });
}

/** The example exchanges that a message brings, as messages. */
export function examplesOf(message: Message | undefined): Message[] {
  return (message?.parts ?? [])
    .flatMap((part) => (part.type === "examples" ? part.examples : []))
    .flatMap(({ user, assistant }) => [textMessage("user", user), textMessage("assistant", assistant)]);
}

function partText(part: Part): string {
  if (part.type === "text") return part.text;
  if (part.type === "tool_call") return `\n[Called ${part.name} with ${JSON.stringify(part.arguments)}]\n`;
  return part.type === "tool_result" ? `\n[Result: ${JSON.stringify(part.error ?? part.result)}]\n` : "";
}

/** A message as a line of a transcript. */
export function transcriptLine({ role, parts }: Message): string {
  return `${role === "user" ? "User" : "Assistant"}: ${sentParts(parts).map(partText).join("").trim()}`;
}

/** A guess: providers count audio and video by the second, and Parlor does not decode them. */
export function mediaTokens({ mediaType = "", size = 0 }: Pick<AttachmentPart, "mediaType" | "size">): number {
  return mediaType.startsWith("image/") ? TOKENS_PER_IMAGE : Math.ceil(size / MEDIA_BYTES_PER_TOKEN);
}

export function tokensOf(message: Message): number {
  const parts = sentParts(message.parts);
  const callsTools = parts.some((part) => part.type === "tool_call");
  return parts.reduce(
    (sum, part) =>
      sum +
      (part.type === "attachment" ? mediaTokens(part) : 0) +
      estimateTokens(part.type === "reasoning" && callsTools ? part.text : partText(part)) +
      (part.type === "tool_result" ? 2 * TOKENS_PER_MESSAGE + (part.images?.length ?? 0) * TOKENS_PER_IMAGE : 0),
    TOKENS_PER_MESSAGE,
  );
}

export const tokensOfAll = (messages: Message[]): number =>
  messages.reduce((sum, message) => sum + tokensOf(message), 0);

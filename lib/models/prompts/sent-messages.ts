import { type Message, textMessage } from "@/lib/base/message/message";
import type { AttachmentPart, Part } from "@/lib/base/message/part";
import { applyReclassify, visibleText } from "@/lib/base/message/parts";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";

const TOKENS_PER_MESSAGE = 4;
/** A provider reads both its text and a picture of it. */
const TOKENS_PER_PDF_PAGE = 2000;
const TOKENS_PER_IMAGE = 1000;
const MEDIA_BYTES_PER_TOKEN = 2000;

export const beginsTurn = ({ role, cue }: Message): boolean => role === "user" && !cue;

export const newestQuestion = (messages: Message[]): string => visibleText(messages.findLast(beginsTurn)?.parts ?? []);

/** The kinds of part that a prompt can carry. An attachment here always has its bytes. */
export type SentPart = Extract<
  Part,
  { type: "text" | "reasoning" | "reasoning_end" | "tool_call" | "tool_result" | "attachment" }
>;

/** The parts that a model may see, in the form in which it sees them. */
export const sentParts = (parts: Part[]): SentPart[] => applyReclassify(parts).flatMap((part) => sentForm(part) ?? []);

function sentForm(part: Part): SentPart | undefined {
  switch (part.type) {
    case "text":
    case "reasoning":
    case "reasoning_end":
      return part;
    case "tool_call":
      return part.foreign ? undefined : part;
    case "tool_result":
      if (part.forModel === undefined) return part.foreign ? undefined : part;
      return { ...part, [part.error === undefined ? "result" : "error"]: part.forModel, forModel: undefined };
    case "attachment":
      // A tool's result tells the model of the file that it made.
      if (part.callId && !part.data) return undefined;
      return part.data ? part : { type: "text", text: attachmentText(part) };
    // Examples are sent as messages of their own, and the knowledge advisor has quoted the sources. A model knows
    // its documents from its calls, and an edit by hand is put into the question after it.
    case "document":
    case "examples":
    case "source":
    case "web_source":
    case "web_step":
    case "citations":
    case "approval":
    case "decision":
    case "reclassify":
    case "continued":
      return undefined;
    default:
      part satisfies never;
      return undefined;
  }
}

function attachmentText({ name, text, verbatim }: AttachmentPart): string {
  if (verbatim) return `\n\n${text}\n\n`;
  return text ? `\n\n[Attached: ${name}]\n${text}` : `\n\n[Attached: ${name}]`;
}

/** The example exchanges that a message brings, as messages. */
export function examplesOf(message: Message | undefined): Message[] {
  return (message?.parts ?? [])
    .flatMap((part) => (part.type === "examples" ? part.examples : []))
    .flatMap(({ user, assistant }) => [textMessage("user", user), textMessage("assistant", assistant)]);
}

export function partText(part: SentPart): string {
  if (part.type === "text") return part.text;
  if (part.type === "tool_call") return `\n[Called ${part.name} with ${JSON.stringify(part.arguments)}]\n`;
  return part.type === "tool_result" ? `\n[Result: ${JSON.stringify(part.error ?? part.result)}]\n` : "";
}

/** A message as a line of a transcript. */
export function transcriptLine({ role, parts }: Message): string {
  return `${role === "user" ? "User" : "Assistant"}: ${sentParts(parts).map(partText).join("").trim()}`;
}

/** A guess: providers count audio and video by the second, and Parlor does not decode them. */
export function mediaTokens({
  mediaType = "",
  size = 0,
  pages,
}: Pick<AttachmentPart, "mediaType" | "size" | "pages">): number {
  if (pages) return pages * TOKENS_PER_PDF_PAGE;
  return mediaType.startsWith("image/") ? TOKENS_PER_IMAGE : Math.ceil(size / MEDIA_BYTES_PER_TOKEN);
}

function tokensOfPart(part: SentPart, callsTools: boolean): number {
  switch (part.type) {
    case "text":
    case "tool_call":
      return estimateTokens(partText(part));
    case "tool_result":
      return estimateTokens(partText(part)) + 2 * TOKENS_PER_MESSAGE + (part.images?.length ?? 0) * TOKENS_PER_IMAGE;
    case "attachment":
      return mediaTokens(part);
    // Reasoning is sent back only with the calls that it led to.
    case "reasoning":
      return callsTools ? estimateTokens(part.text) : 0;
    case "reasoning_end":
      return 0;
  }
}

export function tokensOf(message: Message): number {
  const parts = sentParts(message.parts);
  const callsTools = parts.some((part) => part.type === "tool_call");
  return parts.reduce((sum, part) => sum + tokensOfPart(part, callsTools), TOKENS_PER_MESSAGE);
}

export const tokensOfAll = (messages: Message[]): number =>
  messages.reduce((sum, message) => sum + tokensOf(message), 0);

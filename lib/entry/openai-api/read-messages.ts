import { requireScope } from "@/lib/access/accounts/scopes";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Message } from "@/lib/base/message/message";
import type { Part } from "@/lib/base/message/part";
import { readAllowed } from "@/lib/content/files/add-file";
import { attachmentsOf } from "@/lib/content/files/attached";
import { markedText, readingNoteOf } from "@/lib/content/files/file-notes";
import { withRecognizedPages } from "@/lib/content/files/recognition";
import { quote } from "@/lib/models/prompts/quote";
import type { Owner } from "@/lib/platform/actor";
import { fetchOutbound } from "@/lib/platform/outbound/outbound";
import type { OpenAiMessage, UserPart } from "./completion-input";

const MAX_MEDIA = 20;
const MAX_SCANNED_PAGES = 20;
const MAX_IMAGE_BYTES = 20_000_000;
const MAX_UNSCALED_BYTES = 3_000_000;

const invalid = (message: string): ParlorError => new ParlorError("INVALID_PARAMETER", `messages: ${message}`);

export const plainText = (content: string | { text?: string }[] | null | undefined): string =>
  typeof content === "string" ? content : (content ?? []).map(({ text }) => text ?? "").join("\n\n");

const decode = (data: string): Buffer => Buffer.from(data.replace(/^data:[^,]{0,200},/, ""), "base64");

async function download(url: string, signal: AbortSignal): Promise<Buffer> {
  if (url.startsWith("data:")) return decode(url);
  const { status, body, url: final } = await fetchOutbound({ url, signal, maxBytes: MAX_IMAGE_BYTES });
  if (status >= 300) throw invalid(`${final.host} answered ${status} for an image.`);
  return body;
}

/** Reads an inline file like an upload, but does not store it: an OpenAI client resends its whole history each time. */
async function inline(name: string, bytes: Buffer, signal: AbortSignal): Promise<Part> {
  const { mediaType, passages, scaled, details } = await readAllowed(name, [bytes], signal);
  const { scannedPages = [], ...others } = details;
  if (scannedPages.length > MAX_SCANNED_PAGES)
    throw new ParlorError(
      "INVALID_FILE_FORMAT",
      `${name} has over ${MAX_SCANNED_PAGES} scanned pages. Upload it, and give its file_id.`,
      { cause: "scanned" },
    );
  if (passages.length > 0) {
    const text = markedText(await withRecognizedPages(bytes, passages, scannedPages, signal));
    return {
      type: "attachment",
      name,
      verbatim: true,
      text: quote("file", { name, note: readingNoteOf(others) }, text),
    };
  }
  const isOriginalUsable =
    /^image\/(png|jpeg)$/.test(mediaType) && bytes.length <= MAX_UNSCALED_BYTES && !details.scaled?.turned;
  const sendsScaled = scaled && !isOriginalUsable;
  const sent = sendsScaled ? Buffer.from(scaled) : bytes;
  const type = sendsScaled ? details.scaled?.mediaType : mediaType;
  return { type: "attachment", name, mediaType: type, size: sent.length, data: sent.toString("base64") };
}

async function readPart(actor: Owner, part: UserPart, signal: AbortSignal): Promise<Part[]> {
  if (part.type === "text") return [];
  if (part.type === "image_url") return [await inline("image", await download(part.image_url.url, signal), signal)];
  if (part.type === "input_audio") return [await inline("audio", decode(part.input_audio.data), signal)];
  const { file_id: id, file_data: data = "", filename = "file" } = part.file;
  if (!id) return [await inline(filename, decode(data), signal)];
  requireScope(actor, "files:read");
  return attachmentsOf(actor, [id]);
}

/** A client sends back what a model once wrote, so arguments that are no JSON object are passed on as a text. */
function readArguments(json: string): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(json || "{}");
    if (value && typeof value === "object" && !Array.isArray(value)) return value as Record<string, unknown>;
  } catch {
    // Invalid JSON is treated like a value that is no object.
  }
  return { malformed_arguments: json };
}

/**
 * Converts OpenAI's messages to Parlor's. System messages are left out, and tool results join the assistant's message.
 */
export async function readMessages(actor: Owner, given: OpenAiMessage[], signal: AbortSignal): Promise<Message[]> {
  const partsOf = ({ role, content }: OpenAiMessage): UserPart[] =>
    role === "user" && Array.isArray(content) ? (content as UserPart[]) : [];
  const media = given.flatMap(partsOf).filter(({ type }) => type !== "text");
  if (media.length > MAX_MEDIA) throw invalid(`Send at most ${MAX_MEDIA} images and files in one request.`);
  const messages: Message[] = [];
  const openCallIds = new Set<string>();
  for (const message of given) {
    if (message.role === "tool") {
      const { tool_call_id: id, content } = message;
      const wasOpen = openCallIds.delete(id);
      if (!wasOpen) throw invalid(`A tool's message answers "${id}", which is no open call of the assistant's.`);
      messages.at(-1)?.parts.push({ type: "tool_result", id, result: plainText(content) });
    } else if (openCallIds.size > 0) break;
    else if (message.role === "assistant") {
      const calls = (message.tool_calls ?? []).map(({ id, function: { name, arguments: json } }): Part => {
        openCallIds.add(id);
        return { type: "tool_call", id, name, arguments: readArguments(json) };
      });
      const thought = message.reasoning_content ?? message.reasoning;
      const reasoning: Part[] = typeof thought === "string" && thought ? [{ type: "reasoning", text: thought }] : [];
      messages.push({
        role: "assistant",
        parts: [...reasoning, { type: "text", text: plainText(message.content) }, ...calls],
      });
    } else if (message.role === "user") {
      const parts: Part[] = [];
      for (const part of partsOf(message)) parts.push(...(await readPart(actor, part, signal)));
      const { content } = message;
      const text = plainText(typeof content === "string" ? content : content.filter((part) => part.type === "text"));
      if (parts.length > 0 || text.trim()) messages.push({ role: "user", parts: [...parts, { type: "text", text }] });
    }
  }
  if (openCallIds.size > 0)
    throw invalid(`Each tool call needs a tool's message right after it. Missing: ${[...openCallIds].join(", ")}.`);
  return messages;
}

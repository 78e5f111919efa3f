import type { Preparation, RequestResult } from "@/lib/base/domain/request-record";
import { publicUsage } from "@/lib/base/message/parts";
import type { Prompt, WireRequest } from "@/lib/models/model-request";
import { type SentMessage, wireMessages } from "./wire-messages";

/** One request, as it went to the provider. */
export interface RequestRecord extends RequestResult, Preparation, Omit<WireRequest, "body"> {
  /** The JSON that was sent, with the data of media files replaced by their size. */
  body: Record<string, unknown>;
  /** The messages of `body`, in a form that is the same for every protocol. */
  messages: SentMessage[];
}

/** Replaces each file's base64 data in the body with its size. The bytes are already stored with the file. */
export function withoutMedia(wire: WireRequest, prompt: Prompt): WireRequest {
  const { body } = wire;
  const pieces: string[] = [];
  let start = 0;
  for (const data of prompt.flatMap(mediaOf)) {
    // Searching for a file's start is quick, and comparing the rest is too. Searching for all of it is slow.
    const head = data.slice(0, 200);
    let at = body.indexOf(head, start);
    while (at >= 0 && body.slice(at, at + data.length) !== data) at = body.indexOf(head, at + 1);
    if (at < 0) continue;
    pieces.push(body.slice(start, at), `[${Buffer.byteLength(data, "base64")} bytes in base64]`);
    start = at + data.length;
  }
  return pieces.length > 0 ? { ...wire, body: [...pieces, body.slice(start)].join("") } : wire;
}

/** The base64 of a message's files, or of its tools' images. */
function mediaOf(message: Prompt[number]): string[] {
  const fromTools = message.role === "tool" ? message.content : [];
  const parts = [
    ...(message.role === "user" ? message.content : []),
    ...fromTools.flatMap((part) =>
      part.type === "tool-result" && part.output.type === "content" ? part.output.value : [],
    ),
  ];
  return parts.flatMap((part) => {
    const data = part.type === "file" && part.data.type === "data" && part.data.data;
    return data && typeof data === "string" ? data : [];
  });
}

/**
 * Serializes a record. The body is kept exactly as sent, and comes first so that consecutive records share a prefix,
 * and thus chunks.
 */
export function writeRecord({ body, ...wire }: WireRequest, preparation: Preparation): string {
  return `${body}\n${JSON.stringify({ ...wire, ...preparation })}`;
}

export function readRecord(text: string, result: RequestResult): RequestRecord {
  const cut = text.lastIndexOf("\n");
  const body = JSON.parse(text.slice(0, cut)) as RequestRecord["body"];
  const details = JSON.parse(text.slice(cut + 1)) as Preparation & Omit<WireRequest, "body">;
  return { ...result, ...details, usage: publicUsage(result.usage), messages: wireMessages(body), body };
}

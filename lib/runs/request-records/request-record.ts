import type { Preparation, RequestResult } from "@/lib/base/domain/request-record";
import type { Prompt, WireRequest } from "@/lib/models/model-request";
import { type SentMessage, wireMessages } from "./wire-messages";

/** One request, as it went to the provider. */
export interface RequestRecord extends RequestResult, Preparation, Omit<WireRequest, "body"> {
  body: Record<string, unknown>;
  messages: SentMessage[];
}

/** The bytes of a file are stored with the file, so its record says only how many they were. */
export function withoutMedia(wire: WireRequest, prompt: Prompt): WireRequest {
  let { body } = wire;
  for (const part of prompt.flatMap(({ role, content }) => (role === "user" ? content : []))) {
    const data = part.type === "file" && part.data.type === "data" && part.data.data;
    if (data && typeof data === "string")
      body = body.replace(data, `[${Buffer.byteLength(data, "base64")} bytes in base64]`);
  }
  return { ...wire, body };
}

/** The body is kept as the very text that was sent. It comes first, so that it begins as the one before did. */
export function writeRecord({ body, ...wire }: WireRequest, preparation: Preparation): string {
  return `${body}\n${JSON.stringify({ ...wire, ...preparation })}`;
}

export function readRecord(text: string, result: RequestResult): RequestRecord {
  const cut = text.lastIndexOf("\n");
  const body = JSON.parse(text.slice(0, cut)) as RequestRecord["body"];
  const details = JSON.parse(text.slice(cut + 1)) as Preparation & Omit<WireRequest, "body">;
  return { ...result, ...details, messages: wireMessages(body), body };
}

import type { Preparation, RequestResult } from "@/lib/base/domain/request-record";
import { publicUsage } from "@/lib/base/message/parts";
import type { WireRequest } from "@/lib/models/model-request";
import { type SentMessage, wireMessages } from "./wire-messages";

/** One request, as it went to the provider. */
export interface RequestRecord extends RequestResult, Preparation, Omit<WireRequest, "body"> {
  /** The JSON that was sent, with the data of media files replaced by their size. */
  body: Record<string, unknown>;
  /** The messages of `body`, in a form that is the same for every protocol. */
  messages: SentMessage[];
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

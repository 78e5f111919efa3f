import type { Preparation, RequestResult } from "@/db/schema/record-types";
import type { WireRequest } from "@/lib/models/model";
import { type SentMessage, wireMessages } from "./wire-messages";

/** One request, as it went to the provider. */
export interface RequestRecord extends RequestResult, Preparation, Omit<WireRequest, "body"> {
  body: Record<string, unknown>;
  messages: SentMessage[];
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

import type { Part } from "./part";

/**
 * A tool's large result, or an image's data, is stored apart as a blob. A reference, which is a string, stands in its
 * place. Whatever leaves the server as JSON has the value put back by `expandBlobs`; the page loads it when it is shown.
 */
export interface BlobReference {
  id: string;
  /** The size of the value's JSON. */
  bytes: number;
}

const REFERENCE = /^\0blob:([a-z\d]{27}):(\d{1,9})$/;
/** A reference as it stands in JSON, with its id and size as groups. */
export const REFERENCE_IN_JSON = /(?<!\\)"\\u0000blob:([a-z\d]{27}):(\d{1,9})"/g;

export const writeReference = ({ id, bytes }: BlobReference): string => `\0blob:${id}:${bytes}`;

/** Undefined for any value that is not a reference. */
export function readReference(value: unknown): BlobReference | undefined {
  const [, id, bytes] = (typeof value === "string" && REFERENCE.exec(value)) || [];
  return id ? { id, bytes: Number(bytes) } : undefined;
}

export const holdsReferences = (json: string): boolean => json.includes("\\u0000blob:");

export function blobsIn(parts: readonly Part[]): BlobReference[] {
  return parts.flatMap((part) => {
    if (part.type !== "tool_result") return [];
    const values = [part.result, ...(part.images ?? []).map(({ data }) => data)];
    return values.flatMap((value) => readReference(value) ?? []);
  });
}

import { inArray } from "drizzle-orm";
import type { Passage } from "@/lib/base/domain/file";
import type { FileRow } from "@/lib/content/files/files";
import { database } from "@/lib/platform/storage/database";

/** As much of a file as a search needs. */
export type Searched = Pick<FileRow, "id" | "name" | "number" | "passages" | "details" | "userId" | "workspaceId">;

export const passageCountOf = (files: Searched[]): number => files.reduce((sum, { passages }) => sum + passages, 0);

export async function readBodies(ids: number[]): Promise<Map<number, Passage>> {
  const { passages } = database().tables;
  const rows = ids.length > 0 ? await database().query.select().from(passages).where(inArray(passages.id, ids)) : [];
  return new Map(rows.map(({ id, body }) => [id, body]));
}

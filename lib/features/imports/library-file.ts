import { z } from "zod";

const libraryFile = z.object({
  format: z.enum(["parlor-folders", "parlor-personas", "parlor-templates", "parlor-schemas", "parlor-plans"]),
  version: z.literal(1),
  items: z.array(z.unknown()),
  /** The name of each item, by the id that it had. */
  ids: z.record(z.string(), z.string()).optional(),
});

/** A file of Parlor's own export that holds no conversation: its folders, or one kind of the library's documents. */
export type LibraryFile = z.infer<typeof libraryFile>;

export const libraryFileOf = (value: unknown): LibraryFile | undefined =>
  (value as { items?: unknown } | null)?.items ? libraryFile.safeParse(value).data : undefined;

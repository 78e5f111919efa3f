import { and, asc, eq, gt, type SQL } from "drizzle-orm";
import { z } from "zod";
import { readDefaults } from "@/lib/access/preferences/defaults";
import { notFound } from "@/lib/base/errors/parlor-error";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { type Reference, referencesOfDocument, referencesOfTask } from "./references";

const ROWS_AT_ONCE = 100;
const MAX_USES = 1000;

export const usesQuery = z.object({
  kind: z.enum(["template", "persona", "schema", "plan", "collection", "http-tool"]),
  id: z.string().max(100).describe("The id of something that the caller owns."),
});

export const usedBySchema = z
  .object({
    kind: z.enum(["template", "persona", "plan", "schedule", "defaults"]).describe("What uses it."),
    name: z.string().nullable().describe("Null for the installation's defaults, and for what is somebody else's."),
    by: z.enum(["id", "name", "toolName"]).describe("How it is referred to, and so which change would break that."),
  })
  .meta({ id: "Use" });

export type Use = z.infer<typeof usedBySchema>;
type UsesQuery = z.infer<typeof usesQuery>;

interface Used extends UsesQuery {
  name?: string;
  toolName?: string | null;
  shared: boolean;
}

async function requireUsed(actor: Owner, { kind, id }: UsesQuery): Promise<Used> {
  const { query, tables } = database();
  const { documents, collections, httpTools } = tables;
  const own = (table: typeof documents | typeof collections | typeof httpTools): SQL | undefined =>
    and(eq(table.id, id), ownedBy(actor, table));
  if (kind === "collection") {
    const [row] = await query.select({ shared: collections.shared }).from(collections).where(own(collections));
    if (row) return { kind, id, ...row };
  } else if (kind === "http-tool") {
    const [row] = await query.select().from(httpTools).where(own(httpTools));
    if (row) return { kind, id, toolName: row.body.name, shared: row.shared };
  } else {
    const [row] = await query
      .select()
      .from(documents)
      .where(and(own(documents), eq(documents.kind, kind)));
    if (row) return { kind, id, name: row.body.name, toolName: row.toolName, shared: row.shared };
  }
  throw notFound(kind === "http-tool" ? "tool" : kind);
}

const folded = (name: string | undefined): string | undefined => name?.trim().normalize().toLowerCase();

function waysOfUsing(used: Used, references: Reference[]): Use["by"][] {
  const ways = references.flatMap(({ kind, to }): Use["by"][] => {
    if (kind === "tool") return to === used.toolName ? ["toolName"] : [];
    if (kind !== used.kind) return [];
    if (to === used.id) return ["id"];
    return folded(to) === folded(used.name) ? ["name"] : [];
  });
  return [...new Set(ways)];
}

async function* rowsOf<Row extends { id: string }>(readAfter: (id: string) => Promise<Row[]>): AsyncGenerator<Row> {
  for (let rows = await readAfter(""); rows.length > 0; rows = await readAfter(rows.at(-1)?.id ?? "")) yield* rows;
}

/** Lists what would break if something of the actor's were deleted, renamed or no longer shared. */
export async function listUses(actor: Owner, asked: UsesQuery): Promise<Use[]> {
  const { query, tables } = database();
  const { documents, schedules } = tables;
  const used = await requireUsed(actor, asked);
  const uses: Use[] = [];
  const inReach = (table: typeof documents | typeof schedules, after: string): SQL | undefined =>
    and(used.shared ? eq(table.workspaceId, actor.workspaceId) : ownedBy(actor, table), gt(table.id, after));

  function note(kind: Use["kind"], name: string | null, references: Reference[]): void {
    for (const by of waysOfUsing(used, references)) uses.push({ kind, name, by });
  }

  const { persona, tools } = await readDefaults();
  note("defaults", null, referencesOfTask({ persona, tools }));
  const readDocuments = (after: string) =>
    query.select().from(documents).where(inReach(documents, after)).orderBy(asc(documents.id)).limit(ROWS_AT_ONCE);
  for await (const { id, kind, body, userId } of rowsOf(readDocuments))
    if (id !== used.id)
      note(kind as Use["kind"], userId === actor.userId ? body.name : null, referencesOfDocument(kind, body));
  const readSchedules = (after: string) =>
    query.select().from(schedules).where(inReach(schedules, after)).orderBy(asc(schedules.id)).limit(ROWS_AT_ONCE);
  for await (const { name, task, userId } of rowsOf(readSchedules))
    note("schedule", userId === actor.userId ? name : null, referencesOfTask(task.input as object));
  return uses.slice(0, MAX_USES);
}

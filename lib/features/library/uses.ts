import { and, asc, eq, gt, type SQL } from "drizzle-orm";
import { z } from "zod";
import { readDefaults } from "@/lib/access/preferences/defaults";
import { notFound } from "@/lib/base/errors/parlor-error";
import { type Actor, ownedBy, requireAdmin } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { type Reference, referencesOfDocument, referencesOfTask } from "./references";

const ROWS_AT_ONCE = 100;
const MAX_USES = 1000;

export const usesQuery = z.object({
  kind: z.enum(["template", "persona", "schema", "plan", "collection", "http-tool", "provider", "model"]),
  id: z
    .string()
    .max(400)
    .describe("The id of something that the caller owns or, for an admin, of a provider or a model."),
});

export const usedBySchema = z
  .object({
    kind: z.enum(["template", "persona", "plan", "schedule", "project", "defaults"]).describe("What uses it."),
    name: z.string().nullable().describe("Null for the installation's defaults, and for what is somebody else's."),
    by: z.enum(["id", "name", "toolName"]).describe("How it is referred to, and so which change would break that."),
  })
  .meta({ id: "Use" });

export type Use = z.infer<typeof usedBySchema>;
type UsesQuery = z.infer<typeof usesQuery>;

interface Used extends UsesQuery {
  name?: string;
  toolName?: string | null;
  /** Whose things can use it. */
  reach: "owner" | "workspace" | "installation";
}

const reachOf = ({ shared }: { shared: boolean }): Used["reach"] => (shared ? "workspace" : "owner");

async function requireUsed(actor: Actor, { kind, id }: UsesQuery): Promise<Used> {
  const { query, tables } = database();
  const { documents, collections, httpTools } = tables;
  const own = (table: typeof documents | typeof collections | typeof httpTools): SQL | undefined =>
    and(eq(table.id, id), ownedBy(actor, table));
  if (kind === "provider" || kind === "model") {
    requireAdmin(actor);
    return { kind, id, reach: "installation" };
  }
  if (kind === "collection") {
    const [row] = await query.select({ shared: collections.shared }).from(collections).where(own(collections));
    if (row) return { kind, id, reach: reachOf(row) };
  } else if (kind === "http-tool") {
    const [row] = await query.select().from(httpTools).where(own(httpTools));
    if (row) return { kind, id, toolName: row.body.name, reach: reachOf(row) };
  } else {
    const [row] = await query
      .select()
      .from(documents)
      .where(and(own(documents), eq(documents.kind, kind)));
    if (row) return { kind, id, name: row.body.name, toolName: row.toolName, reach: reachOf(row) };
  }
  throw notFound(kind === "http-tool" ? "tool" : kind);
}

const folded = (name: string | undefined): string | undefined => name?.trim().normalize().toLowerCase();

function waysOfUsing(used: Used, references: Reference[]): Use["by"][] {
  const ways = references.flatMap(({ kind, to }): Use["by"][] => {
    if (kind === "tool") return to === used.toolName ? ["toolName"] : [];
    if (kind === "model" && used.kind === "provider") return to.startsWith(`${used.id}/`) ? ["id"] : [];
    if (kind !== used.kind) return [];
    if (to === used.id) return ["id"];
    return folded(to) === folded(used.name) ? ["name"] : [];
  });
  return [...new Set(ways)];
}

async function* rowsOf<Row extends { id: string }>(readAfter: (id: string) => Promise<Row[]>): AsyncGenerator<Row> {
  for (let rows = await readAfter(""); rows.length > 0; rows = await readAfter(rows.at(-1)?.id ?? "")) yield* rows;
}

/** Lists what would break if something were deleted, renamed or no longer shared. */
export async function listUses(actor: Actor, asked: UsesQuery): Promise<Use[]> {
  const { query, tables } = database();
  const { documents, schedules, folders } = tables;
  const used = await requireUsed(actor, asked);
  const uses: Use[] = [];

  function inReach(table: typeof documents | typeof schedules | typeof folders, after: string): SQL | undefined {
    const reaches = {
      owner: ownedBy(actor, table),
      workspace: eq(table.workspaceId, actor.workspaceId),
      installation: undefined,
    };
    return and(reaches[used.reach], gt(table.id, after));
  }

  function note(kind: Use["kind"], name: string | null, references: Reference[]): void {
    for (const by of waysOfUsing(used, references)) uses.push({ kind, name, by });
  }

  const { persona, tools, model, titleModel, embeddingModel, transcriptionModel, speechModel, imageModel } =
    await readDefaults();
  const models = [model, titleModel, embeddingModel, transcriptionModel, speechModel, imageModel];
  note("defaults", null, referencesOfTask({ persona, tools, model: models }));
  const readDocuments = (after: string) =>
    query.select().from(documents).where(inReach(documents, after)).orderBy(asc(documents.id)).limit(ROWS_AT_ONCE);
  for await (const { id, kind, body, userId } of rowsOf(readDocuments))
    if (id !== used.id)
      note(kind as Use["kind"], userId === actor.userId ? body.name : null, referencesOfDocument(kind, body));
  const readSchedules = (after: string) =>
    query.select().from(schedules).where(inReach(schedules, after)).orderBy(asc(schedules.id)).limit(ROWS_AT_ONCE);
  for await (const { name, task, userId } of rowsOf(readSchedules))
    note("schedule", userId === actor.userId ? name : null, referencesOfTask(task.input as object));
  const readFolders = (after: string) =>
    query.select().from(folders).where(inReach(folders, after)).orderBy(asc(folders.id)).limit(ROWS_AT_ONCE);
  for await (const { name, settings, model, userId } of rowsOf(readFolders))
    note("project", userId === actor.userId ? name : null, referencesOfTask({ ...settings, model }));
  return uses.slice(0, MAX_USES);
}

import { and, eq, inArray, isNull } from "drizzle-orm";
import { readBytes } from "@/lib/content/files/files";
import { writeDocumentFile } from "@/lib/content/library/document-files";
import { type ExportedFile, exportHistory, fileStem } from "@/lib/features/exports/exports";
import { type Actor, ownedBy, type Owner } from "@/lib/platform/actor";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";
import { RequestLog } from "@/lib/runs/request-log";
import type { RunRow } from "@/lib/runs/run-info";

const ROWS_IN_A_FILE = 200;
const CREDENTIALS = ["headers", "secret", "oldSecret"];

function jsonFile(name: string, value: unknown): ExportedFile {
  return { name: `${name}.json`, body: `${JSON.stringify(value, null, 2)}\n`, modifiedAt: new Date() };
}

const withoutCredentials = (row: object): object =>
  Object.fromEntries(Object.entries(row).filter(([name]) => !CREDENTIALS.includes(name)));

async function* entriesOf(owner: Owner): AsyncGenerator<ExportedFile> {
  const { query, tables } = database();
  const { documents, documentVersions, collections, collectionFiles, files, extractions, extractionRows, runs } =
    tables;
  yield* exportHistory(owner, undefined, { withTrash: true });
  const library = await query.select().from(documents).where(ownedBy(owner, documents));
  for (const [kind, rows] of Map.groupBy(library, ({ kind }) => kind))
    yield {
      name: `${kind}s.json`,
      body: writeDocumentFile(
        { name: kind },
        rows.map(({ body }) => body),
      ),
      modifiedAt: new Date(),
    };
  for (const { id, kind } of library)
    yield jsonFile(
      `${kind}s/versions ${id}`,
      await query.select().from(documentVersions).where(eq(documentVersions.documentId, id)),
    );
  const ownCollections = query.select({ id: collections.id }).from(collections).where(ownedBy(owner, collections));
  yield jsonFile(
    "collections/files",
    await query.select().from(collectionFiles).where(inArray(collectionFiles.collectionId, ownCollections)),
  );
  for (const name of ["preferences", "toolPermissions"] as const)
    yield jsonFile(name, await query.select().from(tables[name]).where(ownedBy(owner, tables[name])));

  for (const name of [
    "facts",
    "reminders",
    "collections",
    "httpTools",
    "schedules",
    "webhooks",
    "shares",
    "tasks",
    "extractions",
    "runs",
    "usageRecords",
  ] as const) {
    const table = tables[name];
    // Skip runs that belong to a conversation, because the conversation's export already has their content.
    const chosen = and(ownedBy(owner, table), name === "runs" ? isNull(runs.conversationId) : undefined);
    const ids = (await query.select({ id: table.id }).from(table).where(chosen)).map(({ id }) => id);
    for (const [index, batch] of [...inBatches(ids, ROWS_IN_A_FILE)].entries()) {
      const rows = await query.select().from(table).where(inArray(table.id, batch));
      yield jsonFile(`${name}/${index + 1}`, rows.map(withoutCredentials));
      // A run's row holds only the hashes of its requests, so their text is exported separately.
      for (const run of name === "runs" ? (rows as RunRow[]) : [])
        yield jsonFile(`requests/${run.id}`, await new RequestLog(run, run.requests).read());
    }
  }
  for (const { id } of await query.select({ id: extractions.id }).from(extractions).where(ownedBy(owner, extractions)))
    yield jsonFile(
      `extractions/rows ${id}`,
      await query.select().from(extractionRows).where(eq(extractionRows.extractionId, id)),
    );
  for (const file of await query
    .select()
    .from(files)
    .where(and(ownedBy(owner, files), eq(files.whole, true)))) {
    const [, stem = "", extension = ""] = /^(.*?)(\.\w{1,10})?$/s.exec(file.name) ?? [];
    yield {
      name: `files/${file.id}/${fileStem(stem)}${extension}`,
      body: await readBytes(file),
      modifiedAt: file.createdAt,
    };
  }
}

/** Yields all of the actor's data, in one folder for each workspace that they are or were a member of. */
export async function* exportAccount({ userId }: Actor): AsyncGenerator<ExportedFile> {
  const {
    query,
    tables: { users, workspaces },
  } = database();
  yield jsonFile("account", (await query.select().from(users).where(eq(users.id, userId)))[0]);
  for (const { id: workspaceId } of await query.select({ id: workspaces.id }).from(workspaces))
    for await (const entry of entriesOf({ userId, workspaceId }))
      if (entry.body !== "[]\n") yield { ...entry, name: `workspace ${workspaceId}/${entry.name}` };
}

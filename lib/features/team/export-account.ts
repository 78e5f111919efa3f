import { and, asc, between, eq, inArray, isNull } from "drizzle-orm";
import { jsonPieces } from "@/lib/base/text/json-pieces";
import { expandBlobs } from "@/lib/content/blobs/read-blobs";
import { readChunks } from "@/lib/content/files/files";
import { exportHistory } from "@/lib/features/exports/exports";
import { safeFileName } from "@/lib/features/exports/file-stem";
import { type Actor, ownedBy, type Owner } from "@/lib/platform/actor";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";
import { RequestLog } from "@/lib/runs/request-log";
import type { RunRow } from "@/lib/runs/run-info";
import type { ExportedFile } from "../exports/exported-file";

const ROWS_IN_A_FILE = 200;
const CREDENTIALS = ["headers", "secret", "oldSecret"];

function jsonFile(name: string, value: unknown): ExportedFile {
  return { name: `${name}.json`, body: `${JSON.stringify(value, null, 2)}\n`, modifiedAt: new Date() };
}

/** For rows that are many, or refer to blobs. */
function longJsonFile(owner: Owner, name: string, rows: unknown[]): ExportedFile {
  function* text(): Generator<string> {
    yield* jsonPieces(rows, 1, 2);
    yield "\n";
  }
  return { name: `${name}.json`, body: expandBlobs(owner, text()), modifiedAt: new Date() };
}

async function rowsOfExtraction(id: string): Promise<unknown[]> {
  const { query, tables } = database();
  const { extractionRows: rows } = tables;
  const all: unknown[] = [];
  for (let after = 0; all.length === after; after += ROWS_IN_A_FILE) {
    const inPage = and(eq(rows.extractionId, id), between(rows.number, after + 1, after + ROWS_IN_A_FILE));
    all.push(...(await query.select().from(rows).where(inPage).orderBy(asc(rows.number))));
  }
  return all;
}

const withoutCredentials = (row: object): object =>
  Object.fromEntries(Object.entries(row).filter(([name]) => !CREDENTIALS.includes(name)));

async function* entriesOf(owner: Owner): AsyncGenerator<ExportedFile> {
  const { query, tables } = database();
  const { documents, documentVersions, collections, collectionFiles, files, extractions, runs } = tables;
  yield* exportHistory(owner, undefined, { withTrash: true });
  const library = await query.select().from(documents).where(ownedBy(owner, documents));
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
  const { server, connectedAt, expired } = tables.mcpSignIns;
  yield jsonFile(
    "mcpSignIns",
    await query
      .select({ server, connectedAt, expired })
      .from(tables.mcpSignIns)
      .where(ownedBy(owner, tables.mcpSignIns)),
  );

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
      yield longJsonFile(owner, `${name}/${index + 1}`, rows.map(withoutCredentials));
      // A run's row holds only the hashes of its requests, so their text is exported separately.
      for (const run of name === "runs" ? (rows as RunRow[]) : [])
        yield jsonFile(`requests/${run.id}`, await new RequestLog(run, run.requests).read());
    }
  }
  for (const { id } of await query.select({ id: extractions.id }).from(extractions).where(ownedBy(owner, extractions)))
    yield longJsonFile(owner, `extractions/rows ${id}`, await rowsOfExtraction(id));
  for (const file of await query
    .select()
    .from(files)
    .where(and(ownedBy(owner, files), eq(files.whole, true)))) {
    yield {
      name: `files/${file.id}/${safeFileName(file.name)}`,
      body: readChunks(file),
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

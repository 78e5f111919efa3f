import { hash } from "node:crypto";
import { and, asc, count, desc, eq, inArray, lt, or, type SQL } from "drizzle-orm";
import { z } from "zod";
import type { Queries } from "@/db/database";
import type { Tables } from "@/db/schema";
import { createId } from "@/lib/base/create-id";
import { notFound, notFoundOrNotShared, ParlorError } from "@/lib/base/errors/parlor-error";
import { byName } from "@/lib/base/text/by-name";
import { ownedBy, type Owner, ownerOf, requireMine, visibleTo } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { invalidCursor, type Page, type PageRequest } from "@/lib/platform/storage/page";

export const MAX_DOCUMENTS = 1000;

export const documentName = z
  .string()
  .trim()
  .min(1, "Give it a name")
  .max(100, "A name has at most 100 characters")
  .regex(/^[^\p{Cc}{}]*$/u, "A name is one line, with no braces");

/** The fields that the body of any library document may be looked up by. */
export interface Named {
  name: string;
  /** Set if the document is offered as a tool, under this name. */
  toolName?: string;
}

/**
 * Describes one kind of library document, such as templates or personas. Users keep documents by name, with versions.
 */
export interface DocumentKind<Body extends Named> {
  /** A singular noun. It is stored in each row's `kind`, and appears in error messages. */
  name: string;
  schema: z.ZodObject & z.ZodType<Body>;
  /** Built-in documents, copied to each user once. A copy that the user changes or deletes is never restored. */
  shipped: Body[];
  /**
   * Called before a create or an update. Throws a ParlorError if the body cannot work. On an update, `id` is the
   * document being replaced.
   */
  check?(actor: Owner, body: Body, id?: string): Promise<void> | void;
  /**
   * Called on import, for a file that is not a Parlor export. `name` is the file's name without its extension. The
   * result is then parsed with `schema`. Throwing a ParlorError refuses the file.
   */
  fromText?(name: string, text: string): unknown;
}

/** The metadata that the library adds to a document's body. */
export interface DocumentMetadata {
  id: string;
  /** Starts at 1, and rises by 1 with each update. */
  version: number;
  createdAt: string;
  updatedAt: string;
  /** Whether everyone in the workspace can use the document. */
  shared: boolean;
  /** Whether the user who is reading the document owns it. */
  mine: boolean;
}
export type Document<Body extends Named> = Body & DocumentMetadata;

/** One saved revision of a document. */
export interface Version<Body> {
  version: number;
  createdAt: string;
  body: Body;
}

type Row = Tables["documents"]["$inferSelect"];

const keyOf = (name: string): string => hash("sha256", name.trim().normalize().toLowerCase(), "base64url");

function toDocument<Body extends Named>(
  { id, userId, version, createdAt, updatedAt, body, shared }: Row,
  reader?: Owner,
): Document<Body> {
  const stamp = { version, createdAt: createdAt.toISOString(), updatedAt: updatedAt.toISOString() };
  return { id, ...(body as Body), ...stamp, shared, mine: userId === reader?.userId };
}

export function bodyOf<Body extends Named>(document: Document<Body>): Body {
  const {
    id: _id,
    version: _version,
    createdAt: _createdAt,
    updatedAt: _updatedAt,
    shared: _shared,
    mine: _mine,
    ...body
  } = document;
  return body as unknown as Body;
}

function ofKind(actor: Owner, kind: Named, reach: typeof visibleTo = visibleTo): SQL | undefined {
  const { documents } = database().tables;
  return and(reach(actor, documents), eq(documents.kind, kind.name));
}

/** Inserts a document with its first version. Returns undefined if the name is taken. */
async function insert(queries: Queries, actor: Owner, kind: Named, body: Named): Promise<Row | undefined> {
  const { documents, documentVersions } = database().tables;
  const stamp = { version: 1, createdAt: new Date(), body };
  const [row] = await queries
    .insert(documents)
    .values({
      id: createId(),
      ...ownerOf(actor),
      kind: kind.name,
      nameKey: keyOf(body.name),
      toolName: body.toolName,
      updatedAt: stamp.createdAt,
      ...stamp,
    })
    .onConflictDoNothing()
    .returning();
  if (row) await queries.insert(documentVersions).values({ documentId: row.id, ...stamp });
  return row;
}

/** Gives the user the shipped documents that they have never had. Returns whether there were any. */
async function seed<Body extends Named>(actor: Owner, kind: DocumentKind<Body>): Promise<boolean> {
  const {
    query,
    tables: { seeds },
  } = database();
  const given = new Set((await query.select().from(seeds).where(ownedBy(actor, seeds))).map(({ key }) => key));
  const seedKey = (body: Body): string => `${kind.name}:${body.name}`;
  const due = kind.shipped.filter((body) => !given.has(seedKey(body)));
  if (due.length === 0) return false;
  await database().transaction(async (transaction) => {
    for (const body of due) {
      const claim = transaction.insert(seeds).values({ ...ownerOf(actor), key: seedKey(body) });
      const claimed = await claim.onConflictDoNothing().returning();
      if (claimed.length > 0) await insert(transaction, actor, kind, body);
    }
  });
  return true;
}

export async function listDocuments<Body extends Named>(
  actor: Owner,
  kind: DocumentKind<Body>,
): Promise<Document<Body>[]> {
  await seed(actor, kind);
  const rows = await database().query.select().from(database().tables.documents).where(ofKind(actor, kind));
  return rows.map((row) => toDocument<Body>(row, actor)).sort(byName);
}

/**
 * Finds a document by id, or by name ignoring case. The actor's own document wins over a shared one of the same name.
 * If the reference appears inside another document, pass that document's id as `namedIn`: its author's documents are
 * then searched first.
 */
export async function findDocument<Body extends Named>(
  actor: Owner,
  kind: DocumentKind<Body>,
  reference: string,
  namedIn?: string,
): Promise<Document<Body> | undefined> {
  const {
    query,
    tables: { documents },
  } = database();
  const named = and(ofKind(actor, kind), or(eq(documents.id, reference), eq(documents.nameKey, keyOf(reference))));
  if (namedIn) {
    const author = query.select({ id: documents.userId }).from(documents).where(eq(documents.id, namedIn));
    const [theirs] = await query
      .select()
      .from(documents)
      .where(and(named, inArray(documents.userId, author)));
    if (theirs) return toDocument<Body>(theirs, actor);
  }
  const read = async (): Promise<Document<Body>[]> =>
    (await query.select().from(documents).where(named).orderBy(asc(documents.id))).map((row) =>
      toDocument<Body>(row, actor),
    );
  let found = await read();
  if (!found.some(({ mine }) => mine)) {
    const hasSeeded = await seed(actor, kind);
    if (hasSeeded) found = await read();
  }
  return found.find(({ mine }) => mine) ?? found[0] ?? (await read())[0];
}

/** Finds a document without checking its owner. Use only for one that an admin has chosen for everybody. */
export async function findAnyonesDocument<Body extends Named>(
  kind: DocumentKind<Body>,
  id: string,
): Promise<Document<Body> | undefined> {
  const {
    query,
    tables: { documents },
  } = database();
  const [row] = await query
    .select()
    .from(documents)
    .where(and(eq(documents.id, id), eq(documents.kind, kind.name)));
  return row && toDocument<Body>(row);
}

export async function requireDocument<Body extends Named>(
  actor: Owner,
  kind: DocumentKind<Body>,
  reference: string,
  namedIn?: string,
): Promise<Document<Body>> {
  const document = await findDocument(actor, kind, reference, namedIn);
  if (!document) throw notFoundOrNotShared(`${kind.name} as "${reference.slice(0, 100)}"`);
  return document;
}

async function requireOwnDocument<Body extends Named>(
  actor: Owner,
  kind: DocumentKind<Body>,
  reference: string,
): Promise<Document<Body>> {
  const document = await requireDocument(actor, kind, reference);
  requireMine(document, kind.name);
  return document;
}

export async function shareDocument<Body extends Named>(
  actor: Owner,
  kind: DocumentKind<Body>,
  reference: string,
  shared: boolean,
): Promise<void> {
  const { query, tables } = database();
  await query
    .update(tables.documents)
    .set({ shared })
    .where(eq(tables.documents.id, (await requireOwnDocument(actor, kind, reference)).id));
}

const nameTaken = (kind: Named, { name }: Named): ParlorError =>
  new ParlorError("CONFLICT", `There is a ${kind.name} named "${name}" already. Choose another name.`, {
    cause: "name-taken",
  });

export async function createDocument<Body extends Named>(
  actor: Owner,
  kind: DocumentKind<Body>,
  body: Body,
): Promise<Document<Body>> {
  const {
    query,
    tables: { documents },
  } = database();
  await seed(actor, kind);
  await kind.check?.(actor, body);
  const [{ rows = 0 } = {}] = await query
    .select({ rows: count() })
    .from(documents)
    .where(ofKind(actor, kind, ownedBy));
  if (rows >= MAX_DOCUMENTS)
    throw new ParlorError("CONFLICT", `There can be at most ${MAX_DOCUMENTS} ${kind.name}s. Delete one first.`);
  const row = await database().transaction((transaction) => insert(transaction, actor, kind, body));
  if (!row) throw nameTaken(kind, body);
  return toDocument<Body>(row, actor);
}

/**
 * Adds a version. Throws CONFLICT if `basedOn`, the version that the caller last read, is no longer the latest. Without
 * `basedOn`, the update is based on the latest version.
 */
export async function updateDocument<Body extends Named>(
  actor: Owner,
  kind: DocumentKind<Body>,
  reference: string,
  body: Body,
  basedOn?: number,
): Promise<Document<Body>> {
  const { documents, documentVersions } = database().tables;
  const { id, version: latest } = await requireOwnDocument(actor, kind, reference);
  const namesake = await findDocument(actor, kind, body.name);
  if (namesake?.mine && namesake.id !== id) throw nameTaken(kind, body);
  await kind.check?.(actor, body, id);
  const version = (basedOn ?? latest) + 1;
  const now = new Date();
  return database().transaction(async (transaction) => {
    const [row] = await transaction
      .update(documents)
      .set({ body, nameKey: keyOf(body.name), toolName: body.toolName ?? null, version, updatedAt: now })
      .where(and(eq(documents.id, id), eq(documents.version, version - 1)))
      .returning();
    if (!row)
      throw new ParlorError(
        "CONFLICT",
        `This ${kind.name} was changed elsewhere since version ${version - 1}. Read it again, then make your change.`,
        { cause: "stale", version: latest },
      );
    await transaction.insert(documentVersions).values({ documentId: id, version, createdAt: now, body });
    return toDocument<Body>(row, actor);
  });
}

export async function deleteDocument<Body extends Named>(
  actor: Owner,
  kind: DocumentKind<Body>,
  reference: string,
): Promise<void> {
  const {
    query,
    tables: { documents },
  } = database();
  await query.delete(documents).where(eq(documents.id, (await requireOwnDocument(actor, kind, reference)).id));
}

/** Newest first. */
export async function listVersions<Body extends Named>(
  actor: Owner,
  kind: DocumentKind<Body>,
  reference: string,
  { limit, cursor }: PageRequest,
): Promise<Page<Version<Body>>> {
  const {
    query,
    tables: { documentVersions: versions },
  } = database();
  if (cursor && !/^\d{1,9}$/.test(cursor)) throw invalidCursor();
  const { id } = await requireOwnDocument(actor, kind, reference);
  const rows = await query
    .select()
    .from(versions)
    .where(and(eq(versions.documentId, id), cursor ? lt(versions.version, Number(cursor)) : undefined))
    .orderBy(desc(versions.version))
    .limit(limit);
  const oldest = rows.at(-1)?.version ?? 1;
  return {
    items: rows.map(({ version, createdAt, body }) => ({
      version,
      createdAt: createdAt.toISOString(),
      body: body as Body,
    })),
    nextCursor: oldest > 1 ? String(oldest) : null,
  };
}

/** Saves an old version's body as a new version, so that no version is lost. */
export async function restoreVersion<Body extends Named>(
  actor: Owner,
  kind: DocumentKind<Body>,
  reference: string,
  version: number,
): Promise<Document<Body>> {
  const [old] = (await listVersions(actor, kind, reference, { limit: 1, cursor: String(version + 1) })).items;
  if (old?.version !== version) throw notFound("version");
  return updateDocument(actor, kind, reference, old.body);
}

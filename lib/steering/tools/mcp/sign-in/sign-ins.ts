import { hash } from "node:crypto";
import { and, eq } from "drizzle-orm";
import type { Database, Queries } from "@/db/database";
import { createId } from "@/lib/base/create-id";
import { ownedBy, type Owner, ownerOf } from "@/lib/platform/actor";
import { seal, unseal } from "@/lib/platform/secrets/secret";
import { database } from "@/lib/platform/storage/database";
import type { EnabledServer } from "../hub";
import type { RemoteTarget, Target } from "../target";

type Row = Database["tables"]["mcpSignIns"]["$inferSelect"];

/** One user's sign-in to one server. It has begun, and has succeeded once `connectedAt` is set. */
export type SignIn = Row & { target: RemoteTarget };

export const digest = (text: string): string => hash("sha256", text, "base64url");

/** MCP defines OAuth for its HTTP transports alone. */
export const takesSignIn = (target: Target): target is RemoteTarget =>
  target.transport === "http" || target.transport === "sse";

const boundTo = ({ userId, workspaceId, server, target }: SignIn): string =>
  JSON.stringify([userId, workspaceId, server, target.url]);

export const sealFor = (signIn: SignIn, value: object): string => seal(JSON.stringify(value), boundTo(signIn));

/** Throws if the value was sealed for another user or server. */
export const unsealFor = <Value>(signIn: SignIn, sealed: string): Value =>
  JSON.parse(unseal(sealed, boundTo(signIn))) as Value;

/** Leaves out a sign-in that was made when its server had another address. */
export async function readSignIns(owner: Owner, servers: EnabledServer[]): Promise<SignIn[]> {
  if (!servers.some(({ target }) => takesSignIn(target))) return [];
  const { query, tables } = database();
  const rows = await query.select().from(tables.mcpSignIns).where(ownedBy(owner, tables.mcpSignIns));
  return rows.flatMap((row) => {
    const target = servers.find(({ name }) => name === row.server)?.target;
    return target && takesSignIn(target) && digest(target.url) === row.address ? [{ ...row, target }] : [];
  });
}

/** Replaces any sign-in to an earlier address. */
export async function createSignIn(owner: Owner, server: string, target: RemoteTarget): Promise<SignIn> {
  const { mcpSignIns: table } = database().tables;
  const fields = { ...ownerOf(owner), id: createId(), server, address: digest(target.url) };
  return database().transaction(async (transaction) => {
    await transaction.delete(table).where(and(ownedBy(owner, table), eq(table.server, server)));
    const [row] = await transaction
      .insert(table)
      .values(fields)
      .onConflictDoUpdate({ target: [table.userId, table.workspaceId, table.server], set: { server } })
      .returning();
    return { ...(row as Row), target };
  });
}

export async function changeSignIn({ id }: SignIn, changes: Partial<Row>): Promise<void> {
  const { query, tables } = database();
  await query.update(tables.mcpSignIns).set(changes).where(eq(tables.mcpSignIns.id, id));
}

/** Deletes everybody's sign-ins to a server. */
export async function forgetSignIns(queries: Queries, server: string): Promise<void> {
  const { mcpSignIns } = database().tables;
  await queries.delete(mcpSignIns).where(eq(mcpSignIns.server, server));
}

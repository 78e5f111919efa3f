import Bowser from "bowser";
import { and, eq, gt } from "drizzle-orm";
import { z } from "zod";
import type { Actor } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { auth } from "./auth";

/** Real ones are far shorter, and the parser's patterns are slow on long text. */
const MAX_AGENT_LENGTH = 500;

export const sessionSchema = z
  .object({
    id: z.string(),
    current: z.boolean().describe("Whether this request came with it."),
    browser: z.string().nullable(),
    system: z.string().nullable(),
    address: z.string().nullable().describe("The network address that it was made from."),
    createdAt: z.iso.datetime(),
    lastUsedAt: z.iso.datetime().describe("To within ten minutes."),
  })
  .meta({ id: "Session" });

export type Session = z.infer<typeof sessionSchema>;

function deviceOf(userAgent: string | null): Pick<Session, "browser" | "system"> {
  const parsed = userAgent ? Bowser.parse(userAgent.slice(0, MAX_AGENT_LENGTH)) : undefined;
  return { browser: parsed?.browser.name || null, system: parsed?.os.name || null };
}

/** The current one first, then the most recently used. */
export async function listSessions(actor: Actor, headers: Headers): Promise<Session[]> {
  const { query, tables } = database();
  const { sessions } = tables;
  const current = actor.via?.keyId ? undefined : await auth().findSession(headers);
  const rows = await query
    .select()
    .from(sessions)
    .where(and(eq(sessions.userId, actor.userId), gt(sessions.expiresAt, new Date())));
  return rows
    .map(({ id, userAgent, ipAddress, createdAt, updatedAt }) => ({
      id,
      current: id === current?.id,
      ...deviceOf(userAgent),
      address: ipAddress || null,
      createdAt: createdAt.toISOString(),
      lastUsedAt: updatedAt.toISOString(),
    }))
    .sort(
      (first, second) =>
        Number(second.current) - Number(first.current) || second.lastUsedAt.localeCompare(first.lastUsedAt),
    );
}

import { hash, randomBytes } from "node:crypto";
import { isIPv4 } from "node:net";
import { networkInterfaces } from "node:os";
import { and, eq, like } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { isLoopback, type Settings, settings } from "@/lib/base/config/settings";
import { createId } from "@/lib/base/create-id";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Actor } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import type { User } from "./users";

const VALID_MS = 300_000;
const PREFIX = "phone:";

const identifierOf = (code: string): string => PREFIX + hash("sha256", code, "base64url");

/** A way for another device to sign in as the user. */
export interface PhoneLink {
  /** It works once, until the next is made, at any of `origins`. Absent if there are none. */
  path?: string;
  validSeconds: number;
  /** Where another device may find Parlor, likeliest first. Empty if it listens only on this machine. */
  origins: string[];
}

function networkAddresses(): string[] {
  const own = Object.values(networkInterfaces()).flatMap((addresses = []) =>
    addresses.filter(({ address, internal }) => !internal && isIPv4(address) && !address.startsWith("169.254.")),
  );
  // Containers' bridges are mostly in 172.16.0.0/12, which a phone does not reach.
  return own
    .map(({ address }) => address)
    .sort((first, second) => Number(/^172\./.test(first)) - Number(/^172\./.test(second)));
}

/** `seenAs` is the origin of the browser that asks. */
export function originsForPhone(
  { publicUrl, host, port }: Pick<Settings, "publicUrl" | "host" | "port">,
  seenAs: string | null,
  addresses = networkAddresses(),
): string[] {
  const [known] = [publicUrl, seenAs].filter(
    (origin) => origin && URL.canParse(origin) && !isLoopback(new URL(origin).hostname),
  );
  if (known) return [known];
  if (isLoopback(host)) return [];
  const hosts = host === "0.0.0.0" || host === "::" ? addresses : [host];
  return hosts.map((each) => `http://${each.includes(":") ? `[${each}]` : each}:${port}`);
}

/** Only for a signed-in browser. A key is bound to one workspace and can be revoked, and a sign-in is neither. */
export async function createPhoneLink(actor: Actor, seenAs: string | null): Promise<PhoneLink> {
  if (actor.via?.keyId) throw new ParlorError("FORBIDDEN", 'An API key cannot sign a browser in. Run "parlor login".');
  const link = { origins: originsForPhone(settings(), seenAs), validSeconds: VALID_MS / 1000 };
  if (link.origins.length === 0) return link;
  const { verifications } = database().tables;
  const code = randomBytes(24).toString("base64url");
  const now = new Date();
  await database().transaction(async (transaction) => {
    await withdrawPhoneLinks(transaction, actor.userId);
    await transaction.insert(verifications).values({
      id: createId(),
      identifier: identifierOf(code),
      value: actor.userId,
      expiresAt: new Date(now.getTime() + VALID_MS),
      createdAt: now,
      updatedAt: now,
    });
  });
  return { ...link, path: `/sign-in/link?code=${code}` };
}

export async function withdrawPhoneLinks(transaction: Transaction, userId: string): Promise<void> {
  const { verifications } = database().tables;
  await transaction
    .delete(verifications)
    .where(and(eq(verifications.value, userId), like(verifications.identifier, `${PREFIX}%`)));
}

/** Uses the code up. Undefined if it is wrong, spent or too old, or its user has been disabled. */
export async function redeemPhoneCode(code: string): Promise<User | undefined> {
  const { query, tables } = database();
  const { verifications, users } = tables;
  const [link] = await query
    .delete(verifications)
    .where(eq(verifications.identifier, identifierOf(code)))
    .returning();
  if (!link || link.expiresAt < new Date()) return undefined;
  return (
    await query
      .select()
      .from(users)
      .where(and(eq(users.id, link.value), eq(users.disabled, false)))
  )[0];
}

import { eq } from "drizzle-orm";
import { z } from "zod";
import type { Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import { createId } from "@/lib/base/create-id";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Actor } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { claimValue, readValue } from "@/lib/platform/storage/installation-values";
import { auth } from "./auth";

/** The identity of an account, as signing in needs it. */
export interface User {
  id: string;
  email: string;
}

export type UserRow = Tables["users"]["$inferSelect"];

export const emailInput = z.string().trim().toLowerCase().max(254).pipe(z.email("Give an e-mail address"));

// better-auth needs an address for everybody; this domain is reserved and can never be anybody's.
export const OWNER_EMAIL = "owner@parlor.invalid";
export const FIRST_WORKSPACE = "default";

export async function findOwner(): Promise<User | undefined> {
  const {
    query,
    tables: { users },
  } = database();
  const id = await readValue("ownerId");
  return id ? (await query.select().from(users).where(eq(users.id, id)))[0] : undefined;
}

/** Makes the owner and their workspace. Undefined if there is an owner already. */
export function createOwner(): Promise<User | undefined> {
  return database().transaction(async (transaction) => {
    const owner = { id: createId(), email: OWNER_EMAIL };
    if (!(await claimValue("ownerId", owner.id, transaction))) return undefined;
    await transaction
      .insert(database().tables.workspaces)
      .values({ id: FIRST_WORKSPACE, name: "Parlor", slug: FIRST_WORKSPACE, createdAt: new Date() });
    await insertUser(transaction, owner, "owner");
    return owner;
  });
}

export const emailTaken = (): ParlorError =>
  new ParlorError("CONFLICT", "Somebody has an account with that address already.");

export async function findUser(email: string): Promise<UserRow | undefined> {
  const { query, tables } = database();
  return (await query.select().from(tables.users).where(eq(tables.users.email, email.trim().toLowerCase())))[0];
}

export async function requireSelf({ userId }: Pick<Actor, "userId">): Promise<UserRow> {
  const { query, tables } = database();
  const [user] = await query.select().from(tables.users).where(eq(tables.users.id, userId));
  if (!user) throw notFound("user");
  return user;
}

/** An address is verified if an admin or a provider gave it, rather than the user. */
export async function insertUser(
  transaction: Transaction,
  user: User,
  role: Actor["role"],
  { workspaceId = FIRST_WORKSPACE, isVerified = true } = {},
): Promise<void> {
  const { users, members } = database().tables;
  const createdAt = new Date();
  const row = {
    ...user,
    name: user.email.split("@")[0] ?? "",
    emailVerified: true,
    addressUnverified: !isVerified,
    role,
    createdAt,
    updatedAt: createdAt,
  };
  const inserted = await transaction.insert(users).values(row).onConflictDoNothing().returning();
  if (inserted.length === 0) throw emailTaken();
  await transaction.insert(members).values({ id: createId(), userId: user.id, workspaceId, role, createdAt });
}

async function findOrCreateOwner(): Promise<User | undefined> {
  // The second look-up finds an owner that another process created in between.
  return (await findOwner()) ?? (await createOwner()) ?? (await findOwner());
}

/** The user whom a command names. Without `email`, the owner, who is created now if there is none. */
export async function requireUser(email?: string): Promise<User> {
  const user = email === undefined ? await findOrCreateOwner() : await findUser(email);
  if (!user)
    throw new ParlorError("NOT_FOUND", `No user has the address "${email}". Leave out --user to act for the owner.`);
  return user;
}

/** A path that signs the user in, once. */
export async function signInPath(user: User): Promise<string> {
  return `/sign-in/link?token=${await auth().createSignInToken(user.email)}`;
}

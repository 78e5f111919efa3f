import { and, eq, isNotNull } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { ParlorError } from "@/lib/errors/parlor-error";
import { createId } from "@/lib/ids/create-id";
import { database } from "@/lib/storage/database";
import { claimValue, readValue } from "@/lib/storage/installation-values";
import type { Actor } from "./actor";
import { auth } from "./auth";

export interface User {
  id: string;
  email: string;
}

// better-auth needs an address for everybody; this domain is reserved and can never be anybody's.
const OWNER_EMAIL = "owner@parlor.invalid";
const FIRST_WORKSPACE = "default";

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

/** Adds a user to the first workspace. */
export async function insertUser(transaction: Transaction, user: User, role: Actor["role"]): Promise<void> {
  const { users, members } = database().tables;
  const createdAt = new Date();
  await transaction.insert(users).values({
    ...user,
    name: user.email.split("@")[0] ?? "",
    emailVerified: true,
    role,
    createdAt,
    updatedAt: createdAt,
  });
  await transaction
    .insert(members)
    .values({ id: createId(), userId: user.id, workspaceId: FIRST_WORKSPACE, role, createdAt });
}

/** The user whom a command names. With no name it is the owner, who is made now if there is none. */
export async function requireUser(email?: string): Promise<User> {
  const {
    query,
    tables: { users },
  } = database();
  const user =
    email === undefined
      ? ((await findOwner()) ?? (await createOwner()) ?? (await findOwner()))
      : (await query.select().from(users).where(eq(users.email, email.trim().toLowerCase())))[0];
  if (!user)
    throw new ParlorError("NOT_FOUND", `No user has the address "${email}". Leave out --user to act for the owner.`);
  return user;
}

export async function hasPassword(user: User): Promise<boolean> {
  const {
    query,
    tables: { accounts },
  } = database();
  const rows = await query
    .select({ id: accounts.id })
    .from(accounts)
    .where(and(eq(accounts.userId, user.id), isNotNull(accounts.password)));
  return rows.length > 0;
}

/** A path that signs the user in, once. */
export async function signInPath(user: User): Promise<string> {
  return `/sign-in/link?token=${await auth().createSignInToken(user.email)}`;
}

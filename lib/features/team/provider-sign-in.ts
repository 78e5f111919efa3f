import { and, eq, ne } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { actorOf } from "@/lib/access/accounts/credentials";
import { admitUser, takeInvitationOf } from "@/lib/access/accounts/invitations";
import { type Identity, refuse } from "@/lib/access/accounts/oidc";
import { FIRST_WORKSPACE, OWNER_EMAIL, type User, type UserRow } from "@/lib/access/accounts/users";
import { createId } from "@/lib/base/create-id";
import { database } from "@/lib/platform/storage/database";
import { applyGrants, type Grants, grantsOf } from "./provider-groups";
import { stopWork } from "./stop-work";

type Known = Pick<UserRow, "id" | "email" | "role" | "disabled">;

async function findLinked(transaction: Transaction, { issuer, subject }: Identity): Promise<Known | undefined> {
  const { accounts, users } = database().tables;
  const [linked] = await transaction
    .select({ user: users })
    .from(accounts)
    .innerJoin(users, eq(users.id, accounts.userId))
    .where(and(eq(accounts.providerId, issuer), eq(accounts.accountId, subject)));
  return linked?.user;
}

/** A group that the operator has named stands for an invitation. */
async function admit(transaction: Transaction, email: string, { role, granted }: Grants): Promise<Known> {
  const isInGroup = role === "admin" || granted.length > 0;
  const byGroup = isInGroup ? { role: "member" as const, workspaceId: granted[0] ?? FIRST_WORKSPACE } : undefined;
  const invitation = (await takeInvitationOf(transaction, email)) ?? byGroup;
  const user = await admitUser(transaction, email, invitation, true);
  return { ...user, role: invitation?.role ?? "member", disabled: false };
}

/** Trust in the issuer's addresses never gives a second person the account of somebody who already signs in there. */
async function requireUnlinked(transaction: Transaction, { id }: Known, issuer: string): Promise<void> {
  const { accounts } = database().tables;
  const isLink = and(eq(accounts.userId, id), eq(accounts.providerId, issuer));
  if ((await transaction.select({ id: accounts.id }).from(accounts).where(isLink)).length === 0) return;
  throw refuse("unverified", 'Another user of the provider has this account. See "parlor user unlink".');
}

/** Forgets who a user is at any provider, so that their next sign-in goes by the address again. */
export async function unlinkIdentities(transaction: Transaction, userId: string): Promise<number> {
  const { accounts } = database().tables;
  const isLink = and(eq(accounts.userId, userId), ne(accounts.providerId, "credential"));
  return (await transaction.delete(accounts).where(isLink).returning({ id: accounts.id })).length;
}

/**
 * The first sign-in goes by the address, and only if both the provider and Parlor have verified it. Otherwise somebody
 * who had entered another person's address, there or here, would get that person's chats.
 */
async function link(transaction: Transaction, identity: Identity, grants: Grants): Promise<Known> {
  const { accounts, users } = database().tables;
  const { issuer: providerId, subject: accountId, verifiedEmail: email } = identity;
  if (!email || email === OWNER_EMAIL)
    throw refuse(
      "unverified",
      "The provider gave no verified address. See PARLOR_OIDC_TRUST_EMAIL in docs/sign-in.md.",
    );
  const [known] = await transaction.select().from(users).where(eq(users.email, email));
  if (known?.addressUnverified) throw refuse("unverified", "No admin has confirmed the address of this account.");
  if (known && !identity.isVouchedFor) await requireUnlinked(transaction, known, providerId);
  const user = known ?? (await admit(transaction, email, grants));
  const now = new Date();
  await transaction
    .insert(accounts)
    .values({ id: createId(), userId: user.id, providerId, accountId, createdAt: now, updatedAt: now });
  return user;
}

/** Finds or makes the account of somebody whom the provider has authenticated, and gives it what their groups say. */
export async function userOfIdentity(identity: Identity): Promise<User> {
  const grants = await grantsOf(identity.groups);
  const { user, left } = await database().transaction(async (transaction) => {
    const user = (await findLinked(transaction, identity)) ?? (await link(transaction, identity, grants));
    if (user.disabled) throw refuse("disabled", "This account has been disabled. Ask an admin.");
    return { user, left: await applyGrants(transaction, user, grants) };
  });
  for (const workspaceId of left) await stopWork({ userId: user.id, workspaceId });
  if (!(await actorOf(user.id))) throw refuse("no-workspace", "This user's groups give them no workspace.");
  return user;
}

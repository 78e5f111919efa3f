import { eq } from "drizzle-orm";
import { z } from "zod";
import {
  hashPassword,
  hasPassword,
  passwordInput,
  requirePassword,
  storePassword,
} from "@/lib/access/accounts/passwords";
import { auth } from "@/lib/access/accounts/auth";
import { endSessions } from "@/lib/access/accounts/sessions";
import { emailInput, emailTaken, findUser, OWNER_EMAIL, requireSelf, type UserRow } from "@/lib/access/accounts/users";
import { readBudgetStatuses } from "@/lib/access/admission";
import { budgetStatusSchema } from "@/lib/access/usage/budgets";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { applyRetention } from "@/lib/features/retention";
import type { Actor } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { deleteUser, roleSchema } from "./people";

export const accountSchema = z
  .object({
    id: z.string(),
    email: z.string().nullable().describe("Null for an owner who has set none."),
    role: roleSchema,
    workspaceId: z.string(),
    hasPassword: z.boolean(),
    hasSecondFactor: z.boolean().describe("Whether signing in with the password also takes a code."),
    recoveryCodesLeft: z.number().int(),
    retentionDays: z.number().nullable(),
    budgets: z.array(budgetStatusSchema),
  })
  .meta({ id: "Account" });

export const newPasswordInput = z.strictObject({
  password: passwordInput,
  currentPassword: z.string().max(200).optional().describe("Needed once there is one."),
  email: emailInput.optional().describe("Only for an owner who has none yet."),
});

export type Account = z.infer<typeof accountSchema>;

export async function readAccount(actor: Actor): Promise<Account> {
  const { id, email, role, retentionDays, twoFactorEnabled } = await requireSelf(actor);
  const { workspaceId } = actor;
  const budgets = await readBudgetStatuses(actor);
  return {
    id,
    email: email === OWNER_EMAIL ? null : email,
    role,
    workspaceId,
    hasPassword: await hasPassword({ id }),
    hasSecondFactor: twoFactorEnabled,
    recoveryCodesLeft: twoFactorEnabled ? await auth().countRecoveryCodes(id) : 0,
    retentionDays,
    budgets,
  };
}

export async function setOwnRetention(actor: Actor, retentionDays: number | null): Promise<Account> {
  const { query, tables } = database();
  await query.update(tables.users).set({ retentionDays }).where(eq(tables.users.id, actor.userId));
  await applyRetention();
  return readAccount(actor);
}

/** Sets the password and ends all of the user's sessions. The route then opens a new session for the caller. */
export async function setPassword(
  actor: Actor,
  { password, currentPassword, email: given }: z.infer<typeof newPasswordInput>,
): Promise<UserRow> {
  const { users } = database().tables;
  const before = await requireSelf(actor);
  const email = before.email === OWNER_EMAIL ? given : before.email;
  if (!email) throw new ParlorError("MISSING_REQUIRED_FIELD", "email: Give the address that you will sign in with.");
  if (given && given !== email) throw new ParlorError("FORBIDDEN", "email: Only an admin changes an address.");
  if (email !== before.email && (await findUser(email))) throw emailTaken();
  await requirePassword(before, currentPassword);
  const user = { ...before, email };
  const hash = await hashPassword(password);
  await database().transaction(async (transaction) => {
    await transaction.update(users).set({ email }).where(eq(users.id, user.id));
    await storePassword(transaction, user, hash);
    await endSessions(transaction, user.id);
  });
  return user;
}

export async function deleteAccount(actor: Actor, password: string | undefined): Promise<void> {
  const user = await requireSelf(actor);
  await requirePassword(user, password);
  await deleteUser(user);
}

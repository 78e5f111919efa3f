import { issueKey } from "@/lib/access/accounts/api-keys";
import { issueResetLink } from "@/lib/access/accounts/invitations";
import { removeSecondFactor } from "@/lib/access/accounts/second-factor";
import { endSessions } from "@/lib/access/accounts/sessions";
import { emailInput, requireUser } from "@/lib/access/accounts/users";
import { recordEvent } from "@/lib/access/audit/audit";
import { parseInput } from "@/lib/base/errors/invalid-input";
import { openBus } from "@/lib/entry/boot/open-bus";
import { addPerson } from "@/lib/features/team/people";
import { unlinkIdentities } from "@/lib/features/team/provider-sign-in";
import { database } from "@/lib/platform/storage/database";
import { actorFor } from "./actor-for";
import { type Invocation, print } from "./command";

export async function createKey({ user }: Invocation): Promise<void> {
  const { userId, workspaceId } = await actorFor(user);
  const { id, key } = await issueKey(userId, { workspaceId });
  await recordEvent(null, "key.created", { target: id, detail: "parlor key create" });
  print(key);
}

export async function addUser({ operand }: Invocation): Promise<void> {
  const { id, email } = await addPerson(await actorFor(undefined), parseInput(emailInput, operand));
  await recordEvent(null, "people.changed", { target: id, detail: "parlor user add" });
  print(`Added ${email}. "parlor user reset ${email}" prints a link with which they set a password.`);
}

export async function resetPassword({ operand }: Invocation): Promise<void> {
  const user = await requireUser(operand);
  await recordEvent(null, "people.reset-link", { target: user.id, detail: "parlor user reset" });
  print((await issueResetLink(user)).url);
}

async function signOutEverywhere(userId: string): Promise<void> {
  const bus = await openBus();
  await database()
    .transaction((transaction) => endSessions(transaction, userId))
    .finally(bus.close);
}

/** The wrong person may have been linked, so the user's sign-ins end too. */
export async function unlinkUser({ operand }: Invocation): Promise<void> {
  const { id, email } = await requireUser(operand);
  if ((await database().transaction((transaction) => unlinkIdentities(transaction, id))) === 0)
    return print(`${email} is not linked to a sign-in provider.`);
  await signOutEverywhere(id);
  await recordEvent(null, "people.changed", { target: id, detail: "parlor user unlink" });
  print(`${email} is signed out everywhere. The next sign-in through the provider with that address gets the account.`);
}

/** The lost phone may be signed in, so the user's sign-ins end too. */
export async function resetSecondFactor({ operand }: Invocation): Promise<void> {
  const { id, email } = await requireUser(operand);
  await removeSecondFactor(id);
  await signOutEverywhere(id);
  await recordEvent(null, "people.second-factor-reset", { target: id, detail: "parlor user reset-2fa" });
  print(`${email} is signed out everywhere, and needs no code to sign in again.`);
}

import { issueKey } from "@/lib/access/accounts/api-keys";
import { issueResetLink } from "@/lib/access/accounts/invitations";
import { emailInput, requireUser } from "@/lib/access/accounts/users";
import { recordEvent } from "@/lib/access/audit/audit";
import { parseInput } from "@/lib/base/errors/invalid-input";
import { addPerson } from "@/lib/features/team/people";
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

import { issueKey } from "@/lib/access/accounts/api-keys";
import { readSettings } from "@/lib/base/config/read-settings";
import { openInstallation } from "@/lib/entry/boot/open-installation";
import { actorFor } from "@/lib/entry/cli/actor-for";
import { addPerson } from "@/lib/features/team/people";
import { ApiClient } from "./api-client.ts";
import type { Parlor } from "./parlor.ts";

/** Does a command's work in the test's own process, which spares the start of another. Calls must not overlap. */
async function inInstallation<Value>(parlor: Parlor, work: () => Promise<Value>): Promise<Value> {
  const close = await openInstallation(readSettings({ ...parlor.settings, PARLOR_LOG_LEVEL: "silent" }));
  return work().finally(close);
}

async function clientOf(parlor: Parlor, email?: string): Promise<ApiClient> {
  const { userId, workspaceId } = await actorFor(email);
  const { key } = await issueKey(userId, { workspaceId });
  return new ApiClient(parlor.url, key);
}

/** The owner, with a new key. */
export function ownerClient(parlor: Parlor): Promise<ApiClient> {
  return inInstallation(parlor, () => clientOf(parlor));
}

/** A further user, with a key. */
export function addMember(parlor: Parlor, email: string): Promise<ApiClient> {
  return inInstallation(parlor, async () => {
    await addPerson(await actorFor(undefined), email);
    return clientOf(parlor, email);
  });
}

import { actorOf } from "@/lib/access/accounts/credentials";
import { requireUser } from "@/lib/access/accounts/users";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Actor } from "@/lib/platform/actor";

/** The actor for a command's --user option, or without it the owner. Throws if that user is unknown or disabled. */
export async function actorFor(email: string | undefined): Promise<Actor> {
  return (
    (await actorOf((await requireUser(email)).id)) ??
    Promise.reject(new ParlorError("FORBIDDEN", "That user has been disabled."))
  );
}

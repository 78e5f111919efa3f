import type { Actor } from "@/lib/accounts/actor";
import { actorOf } from "@/lib/accounts/credentials";
import { requireUser } from "@/lib/accounts/users";
import { ParlorError } from "@/lib/errors/parlor-error";

/** Whom a command acts for, by its --user. */
export async function actorFor(email: string | undefined): Promise<Actor> {
  return (
    (await actorOf((await requireUser(email)).id)) ??
    Promise.reject(new ParlorError("FORBIDDEN", "That user has been disabled."))
  );
}

import { headers } from "next/headers";
import { notFound, redirect } from "next/navigation";
import { cache } from "react";
import { findActor } from "@/lib/access/accounts/credentials";
import { hasScope } from "@/lib/access/accounts/scopes";
import { findOwner } from "@/lib/access/accounts/users";
import type { ParlorError } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import type { Actor } from "@/lib/platform/actor";

/** Next logs what a page throws, and a failed query's own message holds its parameters. */
export function forPage<Value>(work: Promise<Value>): Promise<Value> {
  return work.catch((error: unknown) => Promise.reject(publicError(error)));
}

/** The actor of a page. Whoever is not signed in is sent to where they can be. */
export const requireSignIn = cache(async (): Promise<Actor> => {
  const actor = await forPage(findActor(await headers()));
  // A page knows nothing of scopes, so a key that has any is nobody here.
  if (actor && hasScope(actor, "full")) return actor;
  return redirect((await forPage(findOwner())) ? "/sign-in" : "/setup");
});

export function foundOr404<Value>(reading: Promise<Value>): Promise<Value> {
  return forPage(reading).catch((error: ParlorError) =>
    error.code === "NOT_FOUND" ? notFound() : Promise.reject(error),
  );
}

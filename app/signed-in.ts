import { headers } from "next/headers";
import { notFound, redirect } from "next/navigation";
import { cache } from "react";
import { findActor } from "@/lib/access/accounts/credentials";
import { hasScope } from "@/lib/access/accounts/scopes";
import { findOwner } from "@/lib/access/accounts/users";
import type { ParlorError } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import type { Actor } from "@/lib/platform/actor";

/**
 * Replaces any error of `work` with its public form. Next logs what a page throws, and a failed query's message
 * contains the query's parameters.
 */
export function forPage<Value>(work: Promise<Value>): Promise<Value> {
  return work.catch((error: unknown) => Promise.reject(publicError(error)));
}

/** The signed-in actor of a page. Redirects anybody else to sign-in, or to setup while there is no owner. */
export const requireSignIn = cache(async (): Promise<Actor> => {
  const actor = await forPage(findActor(await headers()));
  // Pages do not check scopes, so an API key with limited scopes counts as signed out.
  if (actor && hasScope(actor, "full")) return actor;
  return redirect((await forPage(findOwner())) ? "/sign-in" : "/setup");
});

export function foundOr404<Value>(reading: Promise<Value>): Promise<Value> {
  return forPage(reading).catch((error: ParlorError) =>
    error.code === "NOT_FOUND" ? notFound() : Promise.reject(error),
  );
}

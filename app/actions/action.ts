import { headers } from "next/headers";
import type { ZodType } from "zod";
import { requireActor, requireViewer } from "@/lib/access/accounts/credentials";
import { requireScope } from "@/lib/access/accounts/scopes";
import { parseInput } from "@/lib/base/errors/invalid-input";
import { toFailure } from "@/lib/base/errors/parlor-error";
import { publicError } from "@/lib/base/errors/public-error";
import type { Failure } from "@/lib/base/message/outcome";
import type { Actor } from "@/lib/platform/actor";

/** What a server action or an API call resolves with: a value or a failure, never both. */
export type Result<Value> = { value: Value; failure?: undefined } | { failure: Failure; value?: undefined };

/** Runs `work` and returns any error as a failure, because Next hides the message of whatever an action throws. */
export async function resultOf<Value>(
  work: (requestHeaders: Headers, requestId: string) => Promise<Value>,
): Promise<Result<Value>> {
  const requestHeaders = await headers();
  const requestId = requestHeaders.get("x-request-id") ?? "";
  try {
    return { value: await work(requestHeaders, requestId) };
  } catch (error) {
    return { failure: toFailure(publicError(error, requestId)) };
  }
}

/** A server action. `viewer` names the user and the workspace that the page shows; `callAction` passes it. */
export type Action<Input, Value> = (input: Input, viewer: string) => Promise<Result<Value>>;

/** Authenticates, parses and turns errors into results, once for all actions. */
export function action<Input, Value>(
  schema: ZodType<Input>,
  work: (actor: Actor, input: Input, requestId: string) => Promise<Value>,
): Action<Input, Value> {
  return (input, viewer) =>
    resultOf(async (requestHeaders, requestId) => {
      const actor = await requireActor(requestHeaders, "POST");
      requireViewer(actor, String(viewer));
      requireScope(actor, "full");
      return work(actor, parseInput(schema, input), requestId);
    });
}

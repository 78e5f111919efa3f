import { unstable_isUnrecognizedActionError } from "next/navigation";
import type { Result } from "@/app/actions/action";
import type { Failure } from "@/lib/base/message/outcome";

export const UNREACHABLE: Failure = { code: "UNREACHABLE", message: "" };
const OUTDATED: Failure = { code: "OUTDATED", message: "" };

/** Awaits a server action, and turns a rejection into a failure: the server is unreachable, or runs a newer build. */
export function catchActionError<Value>(action: Promise<Result<Value>>): Promise<Result<Value>> {
  return action.catch((error: unknown) => ({
    failure: unstable_isUnrecognizedActionError(error) ? OUTDATED : UNREACHABLE,
  }));
}

/** Unwraps a result for TanStack Query, which expects a failure to be thrown. */
export async function valueOrThrow<Value>(request: Promise<Result<Value>>): Promise<Value> {
  const result = await request;
  if (result.failure) throw result.failure;
  return result.value;
}

import { unstable_isUnrecognizedActionError } from "next/navigation";
import type { Result } from "@/app/actions/action";
import type { Failure } from "@/lib/base/message/outcome";

export const UNREACHABLE: Failure = { code: "UNREACHABLE", message: "" };
const OUTDATED: Failure = { code: "OUTDATED", message: "" };

/** An action's result, also when the server could not be reached. */
export function settle<Value>(action: Promise<Result<Value>>): Promise<Result<Value>> {
  return action.catch((error: unknown) => ({
    failure: unstable_isUnrecognizedActionError(error) ? OUTDATED : UNREACHABLE,
  }));
}

/** The query library knows a failure by a rejection. */
export async function valueOrThrow<Value>(request: Promise<Result<Value>>): Promise<Value> {
  const result = await request;
  if (result.failure) throw result.failure;
  return result.value;
}

import type { Action, Result } from "@/app/actions/action";
import { noteFailure, pageViewer } from "./page-viewer";
import { catchActionError } from "./result";

/** Calls a server action for the page's user and workspace, and never rejects. */
export async function callAction<Input, Value>(
  action: Action<Input, Value>,
  input: NoInfer<Input>,
): Promise<Result<Value>> {
  const result = await catchActionError(action(input, pageViewer()));
  noteFailure(result.failure);
  return result;
}

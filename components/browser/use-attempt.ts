import type { Result } from "@/app/actions/action";
import { useShell } from "@/components/shell/shell-context";
import { settle, useFailureText } from "./requests";

/** Awaits an action or a request, shows its failure as a toast, and tells whether it worked. */
export function useAttempt(): (work: Promise<Result<unknown>>) => Promise<boolean> {
  const [{ showToast }, failureText] = [useShell(), useFailureText()];
  return async (work) => {
    const { failure } = await settle(work);
    if (failure) showToast({ text: failureText(failure) });
    return !failure;
  };
}

import type { Result } from "@/app/actions/action";
import { catchActionError } from "@/components/kit/api/result";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { useShell } from "./shell-context";

/** Awaits an action or a request, shows its failure as a toast, and tells whether it worked. */
export function useToastOnFailure(): (work: Promise<Result<unknown>>) => Promise<boolean> {
  const { showToast } = useShell();
  const failureText = useFailureText();
  return async (work) => {
    const { failure } = await catchActionError(work);
    if (failure) showToast({ text: failureText(failure) });
    return !failure;
  };
}

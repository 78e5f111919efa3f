import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { Failure } from "@/lib/base/message/outcome";
import { useSignIn } from "./use-sign-in";

/** Shown only beside a failure that a sign-in would mend. */
export function SignInButton({ failure }: { failure: Failure | undefined }): ReactNode {
  return failure?.details?.cause === "sign-in-needed" && <ServerSignInButton server={String(failure.details.server)} />;
}

export function ServerSignInButton({
  server,
  look = "button",
}: {
  server: string;
  look?: "button" | "link";
}): ReactNode {
  const translate = useTranslations("connections");
  const { isBusy, signIn } = useSignIn();
  return (
    <button type="button" className={look} aria-disabled={isBusy} onClick={() => signIn(server)}>
      {translate("signIn")}
    </button>
  );
}

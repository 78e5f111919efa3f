import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { useServerText } from "@/components/kit/api/use-server-text";
import { Notice } from "@/components/kit/controls/notice";
import { useSignIn } from "./use-sign-in";

/** What a reply or a task offers while it waits for a sign-in. */
export function SignInRequest({ server, onSkip }: { server: string; onSkip(): void }): ReactNode {
  const translate = useTranslations("connections");
  const serverText = useServerText();
  const { isBusy, signIn } = useSignIn();
  const problem = useApi("GET /v1/mcp-connections").value?.items.find(({ name }) => name === server)?.problem;
  return (
    <>
      {problem && <Notice kind="error">{serverText(problem)}</Notice>}
      <footer className="row">
        <button className="button primary" aria-disabled={isBusy} onClick={() => signIn(server)}>
          {translate("signIn")}
        </button>
        <button className="button" onClick={onSkip}>
          {translate("skip")}
        </button>
      </footer>
    </>
  );
}

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";

/** Says whether the fact that a call of `remember` saved is still in the memory, with a button to take it out. */
export function SavedFact({ result }: { result: unknown }): ReactNode {
  const translate = useTranslations("call");
  const succeeds = useToastOnFailure();
  const { saved, alreadyKnown } = (result ?? {}) as { saved?: string; alreadyKnown?: boolean };
  const facts = useApi("GET /v1/facts").value?.items;
  const id = facts?.find(({ text }) => text === saved)?.id;
  if (!facts || !saved) return null;
  const state = alreadyKnown ? "alreadySaved" : "saved";
  return (
    <span className="saved-fact hint" role="status">
      {translate(id ? state : "forgotten")}
      {id && !alreadyKnown && (
        <>
          {" · "}
          <button className="link" onClick={() => succeeds(callApi("DELETE /v1/facts/{id}", { params: { id } }))}>
            {translate("undo")}
          </button>
        </>
      )}
    </span>
  );
}

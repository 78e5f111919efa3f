import { useSearchParams } from "next/navigation";
import { useEffect, useEffectEvent } from "react";
import { callApi } from "@/components/kit/api/call-api";
import type { ChatSteering } from "./use-chat-settings";

/** Gives a new chat the persona or the collection that its address names, as in /?persona=ID and /?knowledge=ID. */
export function useLinkedSettings(steering: ChatSteering, saved: boolean): void {
  const query = useSearchParams();
  const personaId = query.get("persona");
  const collectionId = query.get("knowledge");

  const apply = useEffectEvent(async () => {
    if (collectionId) steering.change({ collectionIds: [collectionId] });
    if (personaId) {
      steering.change({ persona: personaId });
      const { value } = await callApi("GET /v1/personas/{id}", { params: { id: personaId } });
      if (value?.model) steering.chooseModel(value.model);
    }
    if (location.pathname === "/") history.replaceState(null, "", "/");
  });
  useEffect(() => {
    if (saved || !(personaId ?? collectionId)) return undefined;
    const timer = setTimeout(apply);
    return () => clearTimeout(timer);
  }, [saved, personaId, collectionId]);
}

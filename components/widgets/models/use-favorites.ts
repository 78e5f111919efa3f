import { useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { refresh } from "@/components/kit/api/query-client";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { useShell } from "@/components/kit/state/shell-context";
import { useCatalog } from "@/components/kit/state/shell-data";

/** The user's favourite models, and a function that adds or removes one. A change shows at once. */
export function useFavorites(): [string[], (id: string) => Promise<void>] {
  const { showToast } = useShell();
  const failureText = useFailureText();
  const { favorites: saved = [] } = useCatalog();
  const [changed, setChanged] = useState<string[]>();
  const favorites = changed ?? saved;

  async function toggle(id: string): Promise<void> {
    const favoriteModels = favorites.includes(id) ? favorites.filter((each) => each !== id) : [...favorites, id];
    setChanged(favoriteModels);
    const { failure } = await callApi("PATCH /v1/preferences", { body: { favoriteModels } });
    if (!failure) return refresh("/v1/models");
    setChanged(undefined);
    showToast({ text: failureText(failure) });
  }
  return [favorites, toggle];
}

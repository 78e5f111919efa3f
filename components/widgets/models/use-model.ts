import { useState } from "react";
import { useHydrated } from "@/components/kit/browser/use-hydrated";
import { useShell } from "@/components/kit/state/shell-context";
import { useCatalog } from "@/components/kit/state/shell-data";
import { allows } from "@/lib/base/domain/allowances";
import { DEMO_MODEL } from "@/lib/models/providers/model-id";
import { readPickedModel, writePickedModel } from "./picked-model";

/**
 * The model for the next turn, and its setter. In order of precedence: the model picked in this chat, the
 * conversation's `lastUsed`, a configured default, the model last picked in this browser, and the catalog's default.
 * A model that the workspace does not allow gives way to the next.
 */
export function useModel(lastUsed: string | null | undefined): [string | undefined, (model: string) => void] {
  const { userId, first } = useShell();
  const isHydrated = useHydrated();
  const { models, preferred, allowed } = useCatalog();
  const [picked, setPicked] = useState<string>();
  const [used, setUsed] = useState(lastUsed);
  // A new turn with another model, from this tab or elsewhere, overrides the earlier pick.
  if (used !== lastUsed) {
    setUsed(lastUsed);
    if (used) setPicked(undefined);
  }
  const byDefault = models?.find((model) => model.default)?.id;
  const stored = isHydrated ? readPickedModel(userId) : first.pickedModel;
  // Check only the provider, which may serve a model that it does not list.
  const hasProvider = models?.some(({ provider }) => stored?.startsWith(`${provider}/`));
  // The demo model is remembered only until there is a real one.
  const isOutgrownDemo = stored === DEMO_MODEL && byDefault;
  const usable = !preferred && hasProvider && !isOutgrownDemo;

  function choose(model: string): void {
    setPicked(model);
    writePickedModel(userId, model);
  }
  const isAllowed = (id: string | null | undefined): boolean => Boolean(id && allows(allowed ?? undefined, id));
  return [picked ?? [lastUsed, usable ? stored : undefined].find(isAllowed) ?? byDefault, choose];
}

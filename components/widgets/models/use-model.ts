import { useState } from "react";
import { useHydrated } from "@/components/kit/browser/use-hydrated";
import { useShell } from "@/components/kit/state/shell-context";
import { useCatalog } from "@/components/kit/state/shell-data";
import { DEMO_MODEL } from "@/lib/models/providers/presets";
import { readPickedModel, writePickedModel } from "./picked-model";

/** The model of the next turn: the one picked here, else the conversation's, else one set as the default, else the last one picked. */
export function useModel(lastUsed: string | null | undefined): [string | undefined, (model: string) => void] {
  const { userId, first } = useShell();
  const isHydrated = useHydrated();
  const { models, preferred } = useCatalog();
  const [picked, setPicked] = useState<string>();
  const [used, setUsed] = useState(lastUsed);
  // A turn with another model, from here or elsewhere, is the later choice.
  if (used !== lastUsed) {
    setUsed(lastUsed);
    if (used) setPicked(undefined);
  }
  const byDefault = models?.find((model) => model.default)?.id;
  const stored = isHydrated ? readPickedModel(userId) : first.pickedModel;
  // A provider may serve a model that it does not list. The demo is remembered only until there is a real one.
  const usable =
    !preferred &&
    models?.some(({ provider }) => stored?.startsWith(`${provider}/`)) &&
    !(stored === DEMO_MODEL && byDefault);

  function choose(model: string): void {
    setPicked(model);
    writePickedModel(userId, model);
  }
  return [picked ?? lastUsed ?? (usable ? stored : byDefault), choose];
}

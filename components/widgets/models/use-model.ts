import { useState } from "react";
import { useStore } from "@/components/kit/browser/store";
import { readStored, writeStored } from "@/components/kit/browser/stored";
import { useShell } from "@/components/kit/state/shell-context";
import { DEMO_MODEL } from "@/lib/models/providers/presets";

/** The model of the next turn: the one picked here, else the conversation's, else one set as the default, else the last one picked. */
export function useModel(lastUsed: string | null | undefined): [string | undefined, (model: string) => void] {
  const { catalog, userId } = useShell();
  const { models, preferred } = useStore(catalog);
  const [picked, setPicked] = useState<string>();
  const [used, setUsed] = useState(lastUsed);
  // A turn with another model, from here or elsewhere, is the later choice.
  if (used !== lastUsed) {
    setUsed(lastUsed);
    if (used) setPicked(undefined);
  }
  const key = `model:${userId}`;
  const byDefault = models?.find((model) => model.default)?.id;
  const stored = models && readStored(key);
  // A provider may serve a model that it does not list. The demo is remembered only until there is a real one.
  const usable =
    !preferred &&
    models?.some(({ provider }) => stored?.startsWith(`${provider}/`)) &&
    !(stored === DEMO_MODEL && byDefault);

  function choose(model: string): void {
    setPicked(model);
    writeStored(key, model);
  }
  return [picked ?? lastUsed ?? (usable ? stored : byDefault), choose];
}

import { useRef, useState } from "react";
import type { Result } from "@/app/actions/action";
import { useApi } from "@/components/kit/api/use-api";
import { useShell } from "@/components/kit/state/shell-context";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import type { ConversationSettings } from "@/lib/base/domain/steering";
import type { InForce } from "@/lib/chat/resolve/in-force";

/** What steers a chat's next reply, and the ways to change it. */
export interface ChatSteering {
  /** What this chat itself has chosen. */
  settings: ConversationSettings;
  /** What all layers of settings come to. Undefined until the server has said. */
  inForce: InForce | undefined;
  /** Null if the model cannot think. */
  thinks: boolean | null;
  searches: boolean;
  model: string | undefined;
  chooseModel(model: string): void;
  /** Also switches to the persona's model, if it has one. */
  choosePersona(persona: { id: string; model?: string }): void;
  /** Shows the change at once, and takes it back if it cannot be saved. */
  change(fields: ConversationSettings): void;
  toggleThinking(): void;
  openSettings(): void;
  /** Resolves when every change so far has been saved, or has failed. */
  saved(): Promise<unknown>;
}

interface Options {
  settings: ConversationSettings;
  /** The folder that the chat is in, or will begin in. */
  folderId?: string;
  save(settings: ConversationSettings): Promise<Result<unknown>>;
  model: string | undefined;
  chooseModel(model: string): void;
  /** Opens the branch's summary. Absent if there is none. */
  onSummary?(): void;
}

export function useChatSettings({
  settings: stored,
  folderId,
  save,
  model,
  chooseModel,
  onSummary,
}: Options): ChatSteering {
  const { show } = useShell();
  const succeeds = useToastOnFailure();
  const [unsaved, setUnsaved] = useState<ConversationSettings>();
  const saving = useRef<Promise<unknown>>(Promise.resolve());
  const settings = unsaved ?? stored;
  // Without the chat's own options, so that the answer says whether the model would think if left alone.
  const { persona, collectionIds, tools } = settings;
  const inForce = useApi("POST /page/in-force", {
    body: { model, settings: { persona, collectionIds, tools }, folderId },
    enabled: model !== undefined,
    keepLast: true,
  }).value;
  const effort = settings.options?.reasoningEffort;
  const wantsThinking = effort ? effort !== "none" : Boolean(inForce?.thinks);
  const thinks = inForce?.thinks === null ? null : wantsThinking;

  function change(fields: ConversationSettings): void {
    const next = { ...settings, ...fields };
    setUnsaved(next);
    saving.current = saving.current.then(async () => {
      await succeeds(save(next));
      setUnsaved((latest) => (latest === next ? undefined : latest));
    });
  }

  function toggleThinking(): void {
    const wanted = thinks ? "none" : "medium";
    const returnsToDefault = inForce?.thinks === !thinks;
    change({ options: { ...settings.options, reasoningEffort: returnsToDefault ? undefined : wanted } });
  }

  async function onSave(next: ConversationSettings, personasModel: string | undefined): ReturnType<typeof save> {
    const result = await save(next);
    if (!result.failure && personasModel) chooseModel(personasModel);
    return result;
  }

  return {
    settings,
    inForce,
    thinks,
    searches: settings.webSearch ?? inForce?.search.byDefault ?? false,
    model,
    chooseModel,
    choosePersona({ id, model }) {
      change({ persona: id });
      if (model) chooseModel(model);
    },
    change,
    toggleThinking,
    openSettings: () =>
      void show(import("@/components/widgets/steering/chat-settings"), { settings, onSave, onSummary }),
    saved: () => saving.current,
  };
}

import { SlidersHorizontal } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { useShell } from "@/components/kit/state/shell-context";
import type { ConversationSettings } from "@/lib/base/domain/steering";

interface Props {
  /** Undefined for a new chat, whose settings stay in the page until the first message is sent. */
  conversationId: string | undefined;
  settings: ConversationSettings;
  /** Called after a successful save. `model` is the model of a newly chosen persona. */
  onSaved(settings: ConversationSettings, model: string | undefined): void;
  /** Opens the branch's summary. Undefined if there is none. */
  onSummary: (() => void) | undefined;
}

export function SettingsButton({ conversationId, settings, onSaved, onSummary }: Props): ReactNode {
  const label = useTranslations("chat")("settings");
  const { show } = useShell();
  const persona = useApi("GET /v1/personas/{id}", {
    params: { id: settings.persona ?? "" },
    enabled: Boolean(settings.persona),
  }).value?.name;
  async function onSave(settings: ConversationSettings, model: string | undefined) {
    const result = conversationId
      ? await callApi("PATCH /v1/conversations/{id}", { params: { id: conversationId }, body: { settings } })
      : undefined;
    if (!result?.failure) onSaved(settings, model);
    return result ?? {};
  }
  // Matches any scalar value or list of strings, so settings that hold only empty objects and lists count as unset.
  const hasSettings = /:[^{[]|\["/.test(JSON.stringify(settings));
  return (
    <button
      className="icon-button chat-settings"
      aria-label={persona ? `${label}: ${persona}` : label}
      title={label}
      data-set={hasSettings}
      onClick={() => show(import("@/components/widgets/steering/chat-settings"), { settings, onSave, onSummary })}
    >
      <SlidersHorizontal />
      {persona && <span className="truncated">{persona}</span>}
    </button>
  );
}

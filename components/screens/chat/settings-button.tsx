import { SlidersHorizontal } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { useShell } from "@/components/kit/state/shell-context";
import type { ConversationSettings } from "@/lib/base/domain/steering";

interface Props {
  /** With none, the settings wait in the page for the first message. */
  conversationId: string | undefined;
  settings: ConversationSettings;
  onSaved(settings: ConversationSettings, model: string | undefined): void;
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
  return (
    <button
      className="icon-button chat-settings"
      aria-label={persona ? `${label}: ${persona}` : label}
      title={label}
      data-set={/:[^{[]|\["/.test(JSON.stringify(settings))}
      onClick={() => show(import("@/components/widgets/steering/chat-settings"), { settings, onSave, onSummary })}
    >
      <SlidersHorizontal />
      {persona && <span className="truncated">{persona}</span>}
    </button>
  );
}

import { SlidersHorizontal } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { callApi } from "@/components/kit/browser/requests";
import { useResource } from "@/components/kit/browser/use-resource";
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
  const persona = useResource<{ name: string }>(settings.persona && `/v1/personas/${settings.persona}`).value?.name;
  async function onSave(settings: ConversationSettings, model: string | undefined) {
    const result = conversationId
      ? await callApi(`/v1/conversations/${conversationId}`, "PATCH", { settings })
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

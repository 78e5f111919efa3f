import { Lightbulb } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useShell } from "@/components/kit/state/shell-context";
import type { ChatSteering } from "../use-chat-settings";

export function ThinkSwitch({ steering: { thinks, toggleThinking } }: { steering: ChatSteering }): ReactNode {
  const translate = useTranslations("composer");
  const { showToast } = useShell();
  const cannot = thinks === null;
  return (
    <button
      type="button"
      className="think"
      role="switch"
      aria-checked={Boolean(thinks)}
      aria-disabled={cannot}
      title={translate(cannot ? "cannotThink" : "thinkHint")}
      data-repeats
      onClick={cannot ? () => showToast({ text: translate("cannotThink") }) : toggleThinking}
    >
      <Lightbulb />
      {translate("think")}
    </button>
  );
}

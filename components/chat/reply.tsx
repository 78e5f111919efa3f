import { ChevronRight } from "lucide-react";
import { useTranslations } from "next-intl";
import { memo, type ReactNode, useState } from "react";
import { Markdown } from "@/components/markdown/markdown";
import type { ThreadMessage } from "@/lib/conversations/thread";
import { reasoningText, visibleText } from "@/lib/replies/parts";
import { ReplyFooter } from "./reply-footer";
import type { ReplyActions } from "./use-chat-actions";
import { useLiveParts } from "./use-live-parts";

export const Reply = memo(function Reply({
  message,
  last,
  actions,
}: {
  message: ThreadMessage;
  last: boolean;
  actions: ReplyActions;
}): ReactNode {
  const translate = useTranslations("message");
  const parts = useLiveParts(message, actions.finish);
  const streaming = message.status === "streaming";
  const [text, reasoning] = [visibleText(parts), reasoningText(parts).trim()];
  const thinking = streaming && !text;
  return (
    <article data-role="assistant" aria-busy={streaming} aria-label={translate("assistant")}>
      {parts.map(
        (part, index) =>
          part.type === "tool_result" && (
            <Fold key={index} label={translate("toolResult")}>
              <Json value={part.error ?? part.result} />
            </Fold>
          ),
      )}
      {reasoning && (
        <Fold label={translate(thinking ? "thinking" : "reasoning")} active={thinking}>
          <Markdown text={reasoning} streaming={thinking} />
        </Fold>
      )}
      {thinking && !reasoning && <div className="waiting" role="img" aria-label={translate("waiting")} />}
      <Markdown text={text} streaming={streaming} />
      {parts.map(
        (part, index) =>
          part.type === "tool_call" && (
            <Fold key={index} label={translate("toolCall", { name: part.name })}>
              <Json value={part.arguments} />
            </Fold>
          ),
      )}
      {!streaming && <ReplyFooter message={message} last={last} actions={actions} />}
    </article>
  );
});

/** What is folded away is not rendered at all. */
function Fold({ label, active, children }: { label: string; active?: boolean; children: ReactNode }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <details className="fold" data-active={active} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        {label}
        <ChevronRight />
      </summary>
      {open && <div>{children}</div>}
    </details>
  );
}

function Json({ value }: { value: unknown }): ReactNode {
  return <code className="plain-text">{typeof value === "string" ? value : JSON.stringify(value, null, 2)}</code>;
}

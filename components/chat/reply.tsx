import { ChevronRight } from "lucide-react";
import { useTranslations } from "next-intl";
import { memo, type ReactNode, useState } from "react";
import { Markdown } from "@/components/markdown/markdown";
import type { ThreadMessage } from "@/lib/conversations/thread";
import { reasoningText, visibleText } from "@/lib/replies/parts";
import { Attachments } from "./attachments";
import type { MessageActions } from "./message-actions";
import { ReplyFooter } from "./reply-footer";
import { useLiveParts } from "./use-live-parts";

interface Props {
  message: ThreadMessage;
  last: boolean;
  actions: MessageActions | undefined;
  /** The branch is not to be changed now. */
  locked: boolean;
}

export const Reply = memo(function Reply({ message, last, actions, locked }: Props): ReactNode {
  const translate = useTranslations("message");
  const parts = useLiveParts(message, actions?.finish);
  const streaming = message.status === "streaming";
  const [text, reasoning] = [visibleText(parts), reasoningText(parts).trim()];
  const thinking = streaming && !text;
  const tools = parts.filter((part) => part.type === "tool_call" || part.type === "tool_result");
  const names = [...new Set(tools.flatMap((part) => (part.type === "tool_call" ? [part.name] : [])))].join(", ");
  return (
    <article data-role="assistant" data-id={message.id} aria-busy={streaming} aria-label={translate("assistant")}>
      {reasoning && (
        <Fold label={translate(thinking ? "thinking" : "reasoning")} active={thinking}>
          <Markdown text={reasoning} streaming={thinking} />
        </Fold>
      )}
      {tools.length > 0 && (
        <Fold label={names ? translate("toolCall", { name: names }) : translate("toolResult")}>
          {tools.map((part, index) => (
            <pre key={index} className="plain-text">
              {part.type === "tool_call" ? `${part.name} ${asText(part.arguments)}` : asText(part.error ?? part.result)}
            </pre>
          ))}
        </Fold>
      )}
      {thinking && !reasoning && <div className="waiting" role="img" aria-label={translate("waiting")} />}
      <Attachments parts={parts} />
      <Markdown text={text} streaming={streaming} />
      {!streaming && <ReplyFooter message={message} last={last} actions={locked ? undefined : actions} />}
    </article>
  );
});

const asText = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value, null, 2));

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

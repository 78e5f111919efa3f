import { useTranslations } from "next-intl";
import { memo, type ReactNode, useState } from "react";
import type { ThreadMessage } from "@/lib/conversations/thread";
import { visibleText } from "@/lib/replies/parts";
import { CopyButton } from "./copy-button";

const LONG = /^[^]{3000}|^(.*\n){30}/;

export const UserMessage = memo(function UserMessage({ message }: { message: ThreadMessage }): ReactNode {
  const translate = useTranslations("message");
  const [expanded, setExpanded] = useState(false);
  const text = visibleText(message.parts);
  const start = LONG.exec(text.slice(0, 3000))?.[0];
  const long = start !== undefined && start.length < text.length;
  return (
    <article data-role="user" aria-label={translate("you")}>
      <div className="bubble">
        <div className="plain-text" data-folded={long && !expanded}>
          {long && !expanded ? start : text}
        </div>
        {long && (
          <button className="hint" aria-expanded={expanded} onClick={() => setExpanded(!expanded)}>
            {translate(expanded ? "showLess" : "showAll")}
          </button>
        )}
      </div>
      <footer>
        <CopyButton text={text} />
      </footer>
    </article>
  );
});

import { ArrowDown } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useLayoutEffect, useRef, useState, useSyncExternalStore } from "react";
import { IconButton } from "@/components/controls/icon-button";
import type { ThreadMessage } from "@/lib/conversations/thread";
import { Reply } from "./reply";
import type { ReplyActions } from "./use-chat-actions";
import { useFollowScroll } from "./use-follow-scroll";
import { UserMessage } from "./user-message";
import "./messages.css";

interface Props {
  title: string | undefined;
  messages: ThreadMessage[];
  /** The message that the user has just sent from here. */
  sentId: string | undefined;
  actions: ReplyActions;
}

const NEAR_TOP_PX = 300;
const never = (): (() => void) => () => undefined;

export function MessageList({ title, messages, sentId, actions }: Props): ReactNode {
  const translate = useTranslations("chat");
  const { scroller, away, follow } = useFollowScroll();
  // Replies are rendered in the browser alone, so the server's page holds no half of a conversation.
  const hydrated = useSyncExternalStore(
    never,
    () => true,
    () => false,
  );
  const [loadingEarlier, setLoadingEarlier] = useState(false);
  const top = useRef<{ element: Element; offset: number }>(undefined);
  const [first, last] = [messages[0], messages.at(-1)];

  useEffect(() => {
    if (sentId) follow();
  }, [sentId, follow]);

  // Browsers do not anchor a view that is scrolled to its very top, and Safari never does.
  useLayoutEffect(() => {
    const { element, offset = 0 } = top.current ?? {};
    if (element?.isConnected) scroller.current?.scrollBy(0, element.getBoundingClientRect().top - offset);
    top.current = undefined;
  }, [first?.id, scroller]);

  function markTop(): void {
    const element = scroller.current?.querySelector("article");
    top.current = element ? { element, offset: element.getBoundingClientRect().top } : undefined;
  }

  function showEarlier(): void {
    if (loadingEarlier) return;
    markTop();
    setLoadingEarlier(true);
    void actions.showEarlier().then(() => setLoadingEarlier(false));
  }

  function onScroll(): void {
    if (loadingEarlier) markTop();
    else if (first?.parentId && (scroller.current?.scrollTop ?? 0) < NEAR_TOP_PX) showEarlier();
  }

  return (
    <div className="messages">
      <div
        ref={scroller}
        className="scroller"
        role="region"
        aria-label={translate("messages")}
        tabIndex={0}
        onScroll={onScroll}
      >
        <div className="column">
          {title && <h1 className="unseen">{title}</h1>}
          {hydrated && first?.parentId && (
            <button className="button earlier" aria-disabled={loadingEarlier} onClick={showEarlier}>
              {translate("earlier")}
            </button>
          )}
          {(!hydrated || !first) &&
            [45, 90, 75].map((width) => <div key={width} className="skeleton" style={{ width: `${width}%` }} />)}
          {hydrated &&
            messages.map((message) =>
              message.role === "user" ? (
                <UserMessage key={message.id} message={message} />
              ) : (
                <Reply key={message.id} message={message} last={message === last} actions={actions} />
              ),
            )}
        </div>
      </div>
      {away && <IconButton className="to-latest" icon={ArrowDown} label={translate("latest")} onClick={follow} />}
      <p className="unseen" role="status">
        {last?.role === "assistant" && last.status === "complete" && translate("replied")}
      </p>
    </div>
  );
}

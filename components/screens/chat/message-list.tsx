import { ArrowDown } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useLayoutEffect, useRef, useState } from "react";
import { lazyPart } from "@/components/kit/browser/lazy-part";
import { rescueFocus } from "@/components/kit/browser/rescue-focus";
import { useHydrated } from "@/components/kit/browser/use-hydrated";
import { IconButton } from "@/components/kit/controls/icon-button";
import { useModelName } from "@/components/widgets/models/model-name";
import type { ThreadMessage } from "@/lib/conversations/thread";
import type { MessageActions } from "./message-actions";
import { Reply } from "./reply";
import type { Edits } from "./use-edits";
import { useFollowScroll } from "./use-follow-scroll";
import { UserMessage } from "./user-message";
import "./messages.css";

const SelectionBar = lazyPart(async () => (await import("./selection-bar")).SelectionBar);
const FoundMessage = lazyPart(async () => (await import("./found-message")).FoundMessage);

interface Props {
  messages: ThreadMessage[];
  /** Replies that are shown side by side, in the place of the last message. */
  rivals?: ThreadMessage[];
  /** Whether the conversation goes on below `messages`. */
  later?: boolean;
  replying: boolean;
  /** Nothing of this chat may be stored. */
  temporary?: boolean;
  /** The id of the message that the user has just sent. A new id scrolls to the end. */
  sentId: string | undefined;
  /** The message that a search led to. Each new object scrolls to the message and marks its words. */
  found?: { id: string; words: string[] };
  /** The branch's summary, which covers `messageId` and all messages above it. */
  summary?: { messageId: string; show(): void };
  actions: MessageActions;
  edits: Edits;
  /** The message whose editor is open. */
  editingId: string | undefined;
  /** Puts a text into the composer, as a quotation. */
  onQuote(text: string): void;
  /** Called when the user picks one of `rivals` to continue with. */
  onPick?(messageId: string): Promise<void>;
}

const NEAR_EDGE_PX = 300;

export function MessageList({
  messages,
  rivals = [],
  later = false,
  replying,
  temporary,
  sentId,
  found,
  summary,
  actions,
  edits,
  editingId,
  onQuote,
  onPick,
}: Props): ReactNode {
  const translate = useTranslations("chat");
  const nameOf = useModelName();
  const { scroller, away, follow, hold } = useFollowScroll(!later);
  // Replies can be rendered only in the browser, so the server renders no messages at all, not just the user's.
  const hydrated = useHydrated();
  const [loading, setLoading] = useState(false);
  const top = useRef<{ element: Element; offset: number }>(undefined);
  const first = messages[0];
  const last = messages.at(-1);
  const shared = { actions, edits };

  useEffect(() => {
    if (sentId) follow();
  }, [sentId, follow]);

  // Keep the scroll position when earlier messages are prepended. Browsers skip scroll anchoring at the very top, and
  // Safari has none.
  useLayoutEffect(() => {
    const { element, offset = 0 } = top.current ?? {};
    if (element?.isConnected) scroller.current?.scrollBy(0, element.getBoundingClientRect().top - offset);
    top.current = undefined;
  }, [first?.id, scroller]);

  function markTop(): void {
    const element = scroller.current?.querySelector("article");
    top.current = element ? { element, offset: element.getBoundingClientRect().top } : undefined;
  }

  async function showMore(where: "earlier" | "later" | "latest"): Promise<void> {
    if (loading) return;
    markTop();
    setLoading(true);
    await actions.showMore?.(where);
    setLoading(false);
  }

  function onScroll({ scrollTop, scrollHeight, clientHeight }: HTMLElement): void {
    if (loading) markTop();
    else if (first?.parentId && scrollTop < NEAR_EDGE_PX) void showMore("earlier");
    else if (later && scrollHeight - scrollTop - clientHeight < NEAR_EDGE_PX) void showMore("later");
  }

  return (
    <div className="messages">
      <div
        ref={scroller}
        className="scroller"
        role="region"
        aria-label={translate("messages")}
        tabIndex={0}
        onScroll={({ currentTarget }) => onScroll(currentTarget)}
      >
        <div className="column" data-replying={replying}>
          {hydrated && first?.parentId && (
            <button className="button more" aria-disabled={loading} onClick={() => showMore("earlier")}>
              {translate("earlier")}
            </button>
          )}
          {(!hydrated || !first) &&
            [45, 90, 75].map((width) => <div key={width} className="skeleton" style={{ width: `${width}%` }} />)}
          {hydrated &&
            messages.slice(0, rivals.length > 0 ? -1 : undefined).flatMap((message) => [
              message.role === "user" ? (
                <UserMessage
                  key={message.id}
                  message={message}
                  {...shared}
                  editing={message.id === editingId}
                  isFound={message.id === found?.id}
                  locked={replying}
                />
              ) : (
                <Reply
                  key={message.id}
                  message={message}
                  last={message === last && !later}
                  {...shared}
                  editing={message.id === editingId}
                  onQuote={onQuote}
                  locked={replying}
                  onSummary={message === last && !replying ? summary?.show : undefined}
                />
              ),
              message.id === summary?.messageId && (
                <p key="summary" className="summarized">
                  <button className="hint" onClick={summary.show}>
                    {translate("summarized")}
                  </button>
                </p>
              ),
            ])}
          {hydrated && rivals.length > 0 && (
            <div className="rivals">
              {rivals.map((rival) => (
                <section key={rival.id} aria-label={nameOf(rival.model ?? "")}>
                  <header>
                    <h2 className="truncated">{nameOf(rival.model ?? "")}</h2>
                    <button className="button" onClick={() => onPick?.(rival.id).then(() => rescueFocus())}>
                      {translate("pick")}
                    </button>
                  </header>
                  <Reply message={rival} last={false} {...shared} onQuote={onQuote} locked />
                </section>
              ))}
            </div>
          )}
          {later && (
            <button className="button more" aria-disabled={loading} onClick={() => showMore("later")}>
              {translate("later")}
            </button>
          )}
        </div>
      </div>
      {found && <FoundMessage found={found} scroller={scroller} hold={hold} />}
      <SelectionBar onQuote={onQuote} canRemember={!temporary} />
      {(away || later) && (
        <IconButton
          className="to-latest"
          icon={ArrowDown}
          label={translate("latest")}
          onClick={() => (later ? showMore("latest").then(follow) : follow())}
        />
      )}
      <p className="unseen" role="status">
        {last?.role === "assistant" && last.status === "complete" && translate("replied")}
      </p>
    </div>
  );
}

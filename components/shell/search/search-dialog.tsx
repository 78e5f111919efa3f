import { Search, SlidersHorizontal, X } from "lucide-react";
import { useLocale, useTranslations } from "next-intl";
import { type KeyboardEvent, type ReactNode, useState } from "react";
import { flushSync } from "react-dom";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { isComposing } from "@/components/kit/browser/is-composing";
import { useLeave } from "@/components/kit/browser/use-leave";
import { IconButton } from "@/components/kit/controls/icon-button";
import { Modal } from "@/components/kit/controls/modal";
import { Notice } from "@/components/kit/controls/notice";
import type { Closable } from "@/components/kit/state/shell-context";
import { Highlighted, hrefOfHit, noteHit } from "@/components/widgets/conversations/search-hit";
import { useSearch } from "@/components/widgets/conversations/use-search";
import type { Hit } from "@/lib/content/message-search/search";
import { type Command, useCommands } from "./commands";
import { type Filters, NO_FILTERS, queryOfFilters, SearchFilters } from "./search-filters";
import "./search.css";

interface Props extends Closable {
  /** Called on mounting. Returns what was typed while this code was loading. */
  takeTyped(): string;
}

/** Finds chats and runs commands. */
export default function SearchDialog({ takeTyped, onClose }: Props): ReactNode {
  const translate = useTranslations("search");
  const translateApp = useTranslations("app");
  const failureText = useFailureText();
  const leave = useLeave();
  const [text, setText] = useState(takeTyped);
  const [filters, setFilters] = useState<Filters>();
  const [picksModel, setPicksModel] = useState(false);
  const [active, setActive] = useState(0);
  const day = new Intl.DateTimeFormat(useLocale(), { dateStyle: "medium" });

  const query = text.trim();
  const matching = useCommands(query, picksModel);
  const commands = filters ? [] : matching;
  const { hits, failure, showMore, isAnswered } = useSearch({ q: picksModel ? "" : query, ...queryOfFilters(filters) });
  const count = commands.length + hits.length;
  const chosen = Math.min(active, count - 1);
  const noHitsMessage = isAnswered ? "none" : "searching";

  function type(typed: string): void {
    setText(typed);
    setActive(0);
  }

  function open(hit: Hit): void {
    noteHit(hit);
    leave(hrefOfHit(hit));
    onClose();
  }

  function run(command: Command): void {
    if (!command.run) {
      setPicksModel(true);
      return type("");
    }
    onClose();
    // A command may open a dialog, which returns the focus to where it finds it.
    setTimeout(command.run);
  }

  function choose(): void {
    const command = commands[chosen];
    const hit = hits[chosen - commands.length];
    if (command) run(command);
    else if (hit && isAnswered) open(hit);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === "Backspace" && !text) setPicksModel(false);
    const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key];
    if (step === undefined || isComposing(event)) return;
    event.preventDefault();
    if (step === 0) return choose();
    const next = Math.max(0, Math.min(count - 1, chosen + step));
    flushSync(() => setActive(next));
    document.getElementById(`hit-${next}`)?.scrollIntoView({ block: "nearest" });
  }

  const optionAt = (index: number): object => ({
    id: `hit-${index}`,
    role: "option",
    "aria-selected": index === chosen,
    onPointerMove: () => setActive(index),
  });

  return (
    <Modal label={translate("title")} className="search" light onClose={onClose}>
      <div className="row">
        <Search />
        <input
          role="combobox"
          aria-label={translate("title")}
          aria-controls="hits"
          aria-expanded={count > 0}
          aria-activedescendant={count > 0 ? `hit-${chosen}` : undefined}
          placeholder={translate(picksModel ? "modelPlaceholder" : "placeholder")}
          maxLength={500}
          autoComplete="off"
          value={text}
          onChange={({ target }) => type(target.value)}
          onKeyDown={onKeyDown}
        />
        {!picksModel && (
          <IconButton
            icon={SlidersHorizontal}
            label={translate("filters")}
            aria-expanded={filters !== undefined}
            onClick={() => setFilters(filters ? undefined : NO_FILTERS)}
          />
        )}
        <IconButton icon={X} label={translateApp("close")} onClick={onClose} />
      </div>
      {filters && <SearchFilters filters={filters} onChange={setFilters} />}
      <div
        id="hits"
        role="listbox"
        aria-label={translate("hits")}
        tabIndex={-1}
        hidden={count === 0}
        onMouseDown={(event) => event.preventDefault()}
        onScroll={({ currentTarget: list }) =>
          list.scrollHeight - list.scrollTop < list.clientHeight * 1.5 && showMore()
        }
      >
        {commands.map((command, index) => (
          <div key={command.key} className="command" {...optionAt(index)} onClick={() => run(command)}>
            <command.icon />
            <span className="truncated">{command.label}</span>
            <span className="hint">{command.hint}</span>
          </div>
        ))}
        {hits.map((hit, index) => (
          <div
            key={hit.messageId ?? hit.conversationId}
            {...optionAt(commands.length + index)}
            onClick={() => open(hit)}
          >
            <span className="truncated" dir="auto">
              {hit.messageId ? hit.title : <Highlighted {...hit} />}
            </span>
            <time className="hint">{day.format(new Date(hit.createdAt))}</time>
            {hit.messageId && (
              <p className="hint" dir="auto">
                <Highlighted {...hit} />
              </p>
            )}
          </div>
        ))}
      </div>
      {failure ? (
        <Notice kind="error">{failureText(failure)}</Notice>
      ) : (
        <p className="hint" role="status">
          {count === 0 && translate(query ? noHitsMessage : "hint")}
        </p>
      )}
    </Modal>
  );
}

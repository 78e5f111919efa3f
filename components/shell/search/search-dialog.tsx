import { Search, SlidersHorizontal, X } from "lucide-react";
import { useRouter } from "next/navigation";
import { useLocale, useTranslations } from "next-intl";
import { type ChangeEvent, type KeyboardEvent, type ReactNode, useState } from "react";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { isComposing } from "@/components/kit/browser/is-composing";
import { Field } from "@/components/kit/controls/field";
import { IconButton } from "@/components/kit/controls/icon-button";
import { Modal } from "@/components/kit/controls/modal";
import { Notice } from "@/components/kit/controls/notice";
import type { Closable } from "@/components/kit/state/shell-context";
import { useCatalog, useFolders } from "@/components/kit/state/shell-data";
import type { Hit } from "@/lib/content/message-search/search";
import { useSearch } from "./use-search";
import "./search.css";

const NO_FILTERS = { from: "", to: "", model: "", folderId: "" };

/** The start of a day in the reader's own time zone. */
function startOf(day: string, daysLater = 0): string {
  const time = new Date(`${day}T00:00`);
  time.setDate(time.getDate() + daysLater);
  return time.getFullYear() >= 1970 && time.getFullYear() < 9999 ? time.toISOString() : "";
}

/**
 * Markdown syntax (bold, code, headings, links) to strip from a reply's snippet, since the chat does not show it
 * either.
 */
const MARKUP = /\*\*|`|(?<!\S)#{2,6} |\[([^[\]]*)\]\([^()\s]*\)/g;

function Highlighted({ snippet, highlights, role }: Hit): ReactNode {
  const shown = (text: string): string => (role === "assistant" ? text.replace(MARKUP, "$1") : text);
  return [0, ...highlights.flat()].map((start, index, edges) =>
    index % 2 ? (
      <mark key={index}>{snippet.slice(start, edges[index + 1])}</mark>
    ) : (
      shown(snippet.slice(start, edges[index + 1]))
    ),
  );
}

export default function SearchDialog({ onClose }: Closable): ReactNode {
  const translate = useTranslations("search");
  const translateApp = useTranslations("app");
  const failureText = useFailureText();
  const router = useRouter();
  const folders = useFolders();
  const { models = [] } = useCatalog();
  const [text, setText] = useState("");
  const [filters, setFilters] = useState<typeof NO_FILTERS>();
  const [active, setActive] = useState(0);
  const day = new Intl.DateTimeFormat(useLocale(), { dateStyle: "medium" });

  const given = { q: text.trim(), ...filters, from: startOf(filters?.from ?? ""), to: startOf(filters?.to ?? "", 1) };
  const { hits, failure, showMore, isAnswered } = useSearch(given);
  const chosen = Math.min(active, hits.length - 1);
  const noHitsMessage = isAnswered ? "none" : "searching";

  function open(hit: Hit | undefined): void {
    if (!hit) return;
    router.push(`/c/${hit.conversationId}${hit.messageId ? `?message=${hit.messageId}` : ""}`);
    onClose();
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key];
    if (step === undefined || isComposing(event)) return;
    event.preventDefault();
    if (step === 0) return isAnswered ? open(hits[chosen]) : undefined;
    const next = Math.max(0, Math.min(hits.length - 1, chosen + step));
    setActive(next);
    document.getElementById(`hit-${next}`)?.scrollIntoView({ block: "nearest" });
  }

  function type({ target }: ChangeEvent<HTMLInputElement>): void {
    setText(target.value);
    setActive(0);
  }
  const bind = (name: keyof typeof NO_FILTERS): object => ({
    value: filters?.[name],
    onChange: ({ target }: ChangeEvent<HTMLInputElement>) =>
      setFilters({ ...NO_FILTERS, ...filters, [name]: target.value }),
  });

  return (
    <Modal label={translate("title")} className="search" light onClose={onClose}>
      <div className="row">
        <Search />
        <input
          role="combobox"
          aria-label={translate("title")}
          aria-controls="hits"
          aria-expanded={hits.length > 0}
          aria-activedescendant={hits.length > 0 ? `hit-${chosen}` : undefined}
          placeholder={translate("placeholder")}
          maxLength={500}
          autoComplete="off"
          value={text}
          onChange={type}
          onKeyDown={onKeyDown}
        />
        <IconButton
          icon={SlidersHorizontal}
          label={translate("filters")}
          aria-expanded={filters !== undefined}
          onClick={() => setFilters(filters ? undefined : NO_FILTERS)}
        />
        <IconButton icon={X} label={translateApp("close")} onClick={onClose} />
      </div>
      {filters && (
        <div className="filters">
          <Field label={translate("from")}>{(control) => <input {...control} {...bind("from")} type="date" />}</Field>
          <Field label={translate("to")}>{(control) => <input {...control} {...bind("to")} type="date" />}</Field>
          <Field label={translate("model")}>
            {(control) => <input {...control} {...bind("model")} list="search-models" placeholder={translate("any")} />}
          </Field>
          <Field label={translate("folder")}>
            {(control) => (
              <select {...control} {...bind("folderId")}>
                <option value="">{translate("any")}</option>
                {folders.map(({ id, name }) => (
                  <option key={id} value={id}>
                    {name}
                  </option>
                ))}
              </select>
            )}
          </Field>
          <datalist id="search-models">
            {models.map(({ id }) => (
              <option key={id} value={id} />
            ))}
          </datalist>
        </div>
      )}
      <div
        id="hits"
        role="listbox"
        aria-label={translate("hits")}
        hidden={hits.length === 0}
        onScroll={({ currentTarget: list }) =>
          list.scrollHeight - list.scrollTop < list.clientHeight * 1.5 && showMore()
        }
      >
        {hits.map((hit, index) => (
          <div
            key={hit.messageId ?? hit.conversationId}
            id={`hit-${index}`}
            role="option"
            aria-selected={index === chosen}
            onPointerMove={() => setActive(index)}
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
          {hits.length === 0 && translate(given.q ? noHitsMessage : "hint")}
        </p>
      )}
    </Modal>
  );
}

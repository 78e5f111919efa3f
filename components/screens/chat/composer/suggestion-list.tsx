import { BookOpen, BookText, Bot, UserRound } from "lucide-react";
import Link from "next/link";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect } from "react";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { PersonaIcon } from "@/components/kit/controls/persona-icon";
import type { Trigger } from "./trigger";
import { LIST_ID, optionIdOf, type Suggestion, type Suggestions } from "./use-suggestions";

const icons = { template: BookText, persona: UserRound, collection: BookOpen, model: Bot };
const kinds = ["template", "persona", "collection", "model"] as const;

interface Props {
  trigger: Trigger;
  suggestions: Suggestions;
  active: number;
  onPoint(index: number): void;
  onChoose(item: Suggestion): void;
}

/** The list above the composer. The focus stays in the field, which handles the keys. */
export function SuggestionList({ trigger, suggestions, active, onPoint, onChoose }: Props): ReactNode {
  const translate = useTranslations("composer");
  const failureText = useFailureText();
  const { items, isLoading, failure } = suggestions;
  useEffect(() => {
    document.getElementById(optionIdOf(active))?.scrollIntoView({ block: "nearest" });
  }, [active]);
  if (items.length === 0 && trigger.query && !isLoading && !failure) return null;

  function option(item: Suggestion): ReactNode {
    const index = items.indexOf(item);
    const Icon = icons[item.kind];
    return (
      <div
        key={item.id}
        id={optionIdOf(index)}
        className="option"
        role="option"
        aria-selected={index === active}
        onPointerMove={() => onPoint(index)}
        onClick={() => onChoose(item)}
      >
        {item.emoji ? <PersonaIcon icon={item.emoji} /> : <Icon />}
        <span className="truncated" dir="auto">
          {item.name}
        </span>
        <span className="hint truncated" dir="auto">
          {item.hint}
        </span>
      </div>
    );
  }

  const groups = kinds.filter((kind) => items.some((item) => item.kind === kind));
  const emptyNote = failure ? failureText(failure) : translate(isLoading ? "loading" : "nothingToChoose");
  return (
    <div className="popup inline-list" onMouseDown={(event) => event.preventDefault()}>
      {items.length === 0 ? (
        <p className="hint" role="status">
          {emptyNote}
        </p>
      ) : (
        <div id={LIST_ID} role="listbox" tabIndex={0} aria-label={translate("suggestions")}>
          {groups.map((kind) => (
            <div key={kind} role="group" aria-label={translate(`kinds.${kind}`)}>
              <p className="hint" aria-hidden>
                {translate(`kinds.${kind}`)}
              </p>
              {items.filter((item) => item.kind === kind).map(option)}
            </div>
          ))}
        </div>
      )}
      {trigger.sign === "/" && (
        <Link className="hint" href="/library?tab=templates" prefetch={false}>
          {translate("editTemplates")}
        </Link>
      )}
    </div>
  );
}

import { BookOpen, BookText, Bot, Plug, UserRound } from "lucide-react";
import Link from "next/link";
import { useTranslations } from "next-intl";
import { type ComponentProps, type ReactNode, type Ref, useEffect, useImperativeHandle, useState } from "react";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { PersonaIcon } from "@/components/kit/controls/persona-icon";
import type { ChatSteering } from "../use-chat-settings";
import type { Trigger } from "./trigger";
import { type OnFilled, type Suggestion, useSuggestions } from "./use-suggestions";

const LIST_ID = "suggestions";
const optionIdOf = (index: number): string => `suggestion-${index}`;

const icons = { template: BookText, prompt: Plug, persona: UserRound, collection: BookOpen, model: Bot };
const kinds = ["prompt", "template", "persona", "collection", "model"] as const;

export interface ListHandle {
  /** Returns whether the list has used the key. */
  onKey(key: string): boolean;
}

interface Props {
  ref: Ref<ListHandle>;
  trigger: Trigger;
  steering: ChatSteering;
  onFilled: OnFilled;
  /** Gives what ties the field to the list, for a screen reader. */
  onTie(fieldProps: ComponentProps<"textarea">): void;
  /** Called before the chosen item acts. */
  onChoose(): void;
}

/** The list above the composer. The focus stays in the field, which passes its keys on. */
export function SuggestionList({ ref, trigger, steering, onFilled, onTie, onChoose }: Props): ReactNode {
  const translate = useTranslations("composer");
  const failureText = useFailureText();
  const { items, isLoading, failure } = useSuggestions(trigger, steering, onFilled);
  const [pointed, setPointed] = useState({ trigger, index: 0 });
  const active = Math.min(pointed.trigger === trigger ? pointed.index : 0, items.length - 1);
  const point = (index: number): void => setPointed({ trigger, index });

  function choose(item: Suggestion): void {
    onChoose();
    item.choose();
  }

  function onKey(key: string): boolean {
    const item = items[active];
    if (!item) return (key === "Escape" && !trigger.query) || (isLoading && key === "Enter");
    if (key === "ArrowDown") point((active + 1) % items.length);
    else if (key === "ArrowUp") point((active + items.length - 1) % items.length);
    else if (key === "Enter" || key === "Tab") choose(item);
    else return key === "Escape";
    return true;
  }

  useImperativeHandle(ref, () => ({ onKey }));

  useEffect(() => {
    if (active < 0) return;
    document.getElementById(optionIdOf(active))?.scrollIntoView({ block: "nearest" });
    onTie({ "aria-controls": LIST_ID, "aria-activedescendant": optionIdOf(active) });
    return () => onTie({});
  }, [active, onTie]);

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
        onPointerMove={() => point(index)}
        onClick={() => choose(item)}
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

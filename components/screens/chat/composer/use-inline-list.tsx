import { type ComponentProps, type KeyboardEvent, type ReactNode, useState } from "react";
import { lazyPart } from "@/components/kit/browser/lazy-part";
import type { ChatSteering } from "../use-chat-settings";
import { type Trigger, triggerAt } from "./trigger";
import type { Draft } from "./use-draft";
import { LIST_ID, optionIdOf, type Suggestion, useSuggestions } from "./use-suggestions";

const SuggestionList = lazyPart(async () => (await import("./suggestion-list")).SuggestionList);

/** The list that "/" and "@" open in the composer. */
interface InlineList {
  view: ReactNode;
  /** What ties the field to the list, for a screen reader. */
  fieldProps: ComponentProps<"textarea">;
  /** Call after each input. Only typing a sign opens the list, so a pasted path or address does not. */
  onInput(typed: string | null): void;
  /** Returns whether the list has used the key. */
  onKeyDown(event: KeyboardEvent): boolean;
  close(): void;
}

export function useInlineList(
  draft: Draft,
  steering: ChatSteering,
  onTemplate: Parameters<typeof useSuggestions>[2],
): InlineList {
  const [trigger, setTrigger] = useState<Trigger>();
  const [pointed, setPointed] = useState(0);
  const suggestions = useSuggestions(trigger, steering, onTemplate);
  const { items, isLoading } = suggestions;
  const active = Math.min(pointed, items.length - 1);
  const close = (): void => setTrigger(undefined);

  function onInput(typed: string | null): void {
    const opens = typed !== null && /^[/@]/.test(typed);
    if (!trigger && !opens) return;
    const { value, selectionStart } = draft.field.current as HTMLTextAreaElement;
    setTrigger(triggerAt(value, selectionStart));
    setPointed(0);
  }

  function choose(item: Suggestion): void {
    const { start, query } = trigger as Trigger;
    draft.field.current?.setRangeText("", start, start + 1 + query.length, "end");
    draft.onInput();
    close();
    item.choose();
  }

  function onKeyDown({ key }: KeyboardEvent): boolean {
    if (!trigger) return false;
    const item = items[active];
    if (["ArrowLeft", "ArrowRight", "Home", "End", "Escape"].includes(key)) close();
    if (!item) return (key === "Escape" && !trigger.query) || (isLoading && key === "Enter");
    if (key === "ArrowDown") setPointed((active + 1) % items.length);
    else if (key === "ArrowUp") setPointed((active + items.length - 1) % items.length);
    else if (key === "Enter" || key === "Tab") choose(item);
    else return key === "Escape";
    return true;
  }

  const view = trigger && (
    <SuggestionList
      trigger={trigger}
      suggestions={suggestions}
      active={active}
      onPoint={setPointed}
      onChoose={choose}
    />
  );
  const fieldProps = items.length > 0 ? { "aria-controls": LIST_ID, "aria-activedescendant": optionIdOf(active) } : {};
  return { view, fieldProps, onInput, onKeyDown, close };
}

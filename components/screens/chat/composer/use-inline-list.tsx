import {
  type ComponentProps,
  type KeyboardEvent,
  type ReactNode,
  type Ref,
  useImperativeHandle,
  useRef,
  useState,
} from "react";
import { lazyPart } from "@/components/kit/browser/lazy-part";
import type { ChatSteering } from "../use-chat-settings";
import type { ListHandle } from "./suggestion-list";
import { type Trigger, triggerAt } from "./trigger";
import type { Draft } from "./use-draft";
import type { OnFilled } from "./use-suggestions";

/** Stands in if the list's code cannot be fetched, so that Enter sends the message. */
function NoList({ ref }: { ref: Ref<ListHandle> }): ReactNode {
  useImperativeHandle(ref, () => ({ onKey: () => false }));
  return null;
}

const SuggestionList = lazyPart(() =>
  import("./suggestion-list").then(
    (code) => code.SuggestionList,
    () => NoList,
  ),
);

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

export function useInlineList(draft: Draft, steering: ChatSteering, onFilled: OnFilled): InlineList {
  const [trigger, setTrigger] = useState<Trigger>();
  const [fieldProps, setFieldProps] = useState<InlineList["fieldProps"]>({});
  const list = useRef<ListHandle>(null);
  const close = (): void => setTrigger(undefined);

  function onInput(typed: string | null): void {
    const opens = typed !== null && /^[/@]/.test(typed);
    if (!trigger && !opens) return;
    const { value, selectionStart } = draft.field.current as HTMLTextAreaElement;
    setTrigger(triggerAt(value, selectionStart));
  }

  function removeTrigger(): void {
    const { start, query } = trigger as Trigger;
    draft.field.current?.setRangeText("", start, start + 1 + query.length, "end");
    draft.onInput();
    close();
  }

  function onKeyDown({ key }: KeyboardEvent): boolean {
    if (!trigger) return false;
    if (["ArrowLeft", "ArrowRight", "Home", "End", "Escape"].includes(key)) close();
    // While the list's code is on its way, Enter must not take the typed text for a message.
    return list.current?.onKey(key) ?? (key === "Enter" || key === "Escape");
  }

  const view = trigger && (
    <SuggestionList
      ref={list}
      trigger={trigger}
      steering={steering}
      onFilled={onFilled}
      onTie={setFieldProps}
      onChoose={removeTrigger}
    />
  );
  return { view, fieldProps, onInput, onKeyDown, close };
}

import { Mic } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useRef, useState } from "react";
import { readStored } from "@/components/kit/browser/stored";
import { useHydrated } from "@/components/kit/browser/use-hydrated";
import { wordedPart } from "@/components/kit/browser/worded-part";
import { IconButton } from "@/components/kit/controls/icon-button";
import { useShell } from "@/components/kit/state/shell-context";
import type { DictationHandle } from "@/components/widgets/voice/dictation";
import { keptRecordingOf } from "@/components/widgets/voice/stored-names";
import type { Draft } from "./use-draft";

const Dictation = wordedPart(async () => (await import("@/components/widgets/voice/dictation")).Dictation);

interface ComposerDictation {
  button: ReactNode;
  bar: ReactNode;
  /** Ends a dictation that is under way, so that its words reach the field. False if there is none. */
  finish(): boolean;
}

/** The composer's microphone, and the bar that it opens. The bar also opens for a recording that is left over. */
export function useDictation({ field, onInput }: Draft, isStored: boolean): ComposerDictation {
  const translate = useTranslations("composer");
  const { userId } = useShell();
  const isHydrated = useHydrated();
  const [isAsked, setIsAsked] = useState<boolean>();
  const handle = useRef<DictationHandle>(null);
  const storageKey = isStored ? keptRecordingOf(userId) : undefined;
  const isOpen = isAsked ?? Boolean(isHydrated && storageKey && readStored(storageKey));

  function write(text: string): void {
    const element = field.current;
    if (!element) return;
    const caret = element.selectionEnd;
    const space = /[^\s\u2e80-\u9fff\uff00-\uffef]/.test(element.value[caret - 1] ?? "") ? " " : "";
    element.setRangeText(space + text, caret, caret, "end");
    onInput();
  }

  function close(): void {
    setIsAsked(false);
    field.current?.focus();
  }

  function finish(): boolean {
    if (!handle.current?.isUnderWay) return false;
    handle.current.finish();
    return true;
  }

  return {
    finish,
    button: (
      <IconButton
        icon={Mic}
        label={translate("dictate")}
        aria-pressed={isOpen}
        onClick={() => (isOpen ? handle.current?.finish() : setIsAsked(true))}
      />
    ),
    bar: isOpen && (
      <Dictation handle={handle} storageKey={storageKey} mayRecord={isAsked === true} onText={write} onOver={close} />
    ),
  };
}

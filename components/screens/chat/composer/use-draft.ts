import { type RefObject, useEffect, useEffectEvent, useRef, useState } from "react";
import { readDraft, takeDeliveredMessage, writeDraft } from "./drafts";

const MAX_SPELLCHECKED_LENGTH = 10_000;

export const joined = (...texts: string[]): string => texts.filter(Boolean).join("\n\n");

/** The text of the message that is being written. What is typed lives in the field, so typing renders nothing. */
export interface Draft {
  field: RefObject<HTMLTextAreaElement | null>;
  /** Whether the field holds only white space. */
  blank: boolean;
  /** Long pastes, which are shown as chips and sent after what is typed. */
  pastes: string[];
  setPastes(pastes: string[]): void;
  /** The message as it would be sent. */
  whole(): string;
  /** Call whenever the field has changed. */
  onInput(): void;
  setTyped(text: string): void;
  /** Empties the composer while `deliver` runs, and puts everything back if that resolves with false. */
  handOver(deliver: () => Promise<boolean>): Promise<void>;
}

/** Without `draftKey`, nothing is stored. */
export function useDraft(draftKey: string | undefined): Draft {
  const field = useRef<HTMLTextAreaElement>(null);
  const key = useRef(draftKey);
  /** The text that is on its way. It stays in the stored draft until the server has it. */
  const inFlight = useRef<string>(undefined);
  const latestPastes = useRef<string[]>([]);
  const [pastes, showPastes] = useState<string[]>([]);
  const [blank, setBlank] = useState(true);

  function onInput(): void {
    const element = field.current;
    if (!element) return;
    const { value } = element;
    if (key.current) writeDraft(key.current, joined(inFlight.current ?? "", value));
    setBlank(!/\S/.test(value));
    element.spellcheck = value.length < MAX_SPELLCHECKED_LENGTH;
    if (CSS.supports("field-sizing", "content")) return;
    element.style.height = "auto";
    element.style.height = `${element.scrollHeight}px`;
  }

  function setTyped(text: string): void {
    if (field.current) field.current.value = text;
    onInput();
  }

  function setPastes(next: string[]): void {
    latestPastes.current = next;
    showPastes(next);
    if (key.current) writeDraft(`${key.current}:pastes`, next.length > 0 ? JSON.stringify(next) : "");
  }

  function restore(element: HTMLTextAreaElement, draftKey: string): void {
    // What was typed before the page's script had loaded is kept too.
    element.value = joined(...new Set([readDraft(draftKey), element.value]));
    latestPastes.current = JSON.parse(readDraft(`${draftKey}:pastes`) || "[]") as string[];
    void takeDeliveredMessage(draftKey).then((arrived) => {
      const isOffered = arrived && element.isConnected && element.value.startsWith(arrived.text);
      if (isOffered) setTyped(element.value.slice(arrived.text.length).trimStart());
    });
  }

  // A new chat's key changes when its first message is saved, and the draft moves with it.
  const adoptKey = useEffectEvent(() => {
    if (draftKey && key.current === draftKey) restore(field.current as HTMLTextAreaElement, draftKey);
    else if (key.current) for (const old of [key.current, `${key.current}:pastes`]) writeDraft(old, "");
    key.current = draftKey;
    setPastes(latestPastes.current);
    onInput();
  });
  useEffect(() => adoptKey(), [draftKey]);

  const whole = (): string => joined(field.current?.value ?? "", ...latestPastes.current);

  async function handOver(deliver: () => Promise<boolean>): Promise<void> {
    const element = field.current;
    if (!element || inFlight.current !== undefined) return;
    const typed = element.value;
    const pasted = latestPastes.current;
    inFlight.current = whole();
    setPastes([]);
    setTyped("");
    const isDelivered = await deliver();
    inFlight.current = undefined;
    if (!isDelivered) {
      element.value = joined(typed, element.value);
      setPastes([...pasted, ...latestPastes.current]);
    }
    // The composer may be gone by now, and the stored draft must still follow.
    if (key.current) writeDraft(key.current, element.value);
    onInput();
  }

  return { field, blank, pastes, setPastes, whole, onInput, setTyped, handOver };
}

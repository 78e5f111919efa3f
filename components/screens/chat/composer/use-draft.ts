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
  addPaste(text: string): void;
  /** The message as it would be sent. */
  whole(): string;
  /** Call whenever the field has changed. */
  onInput(): void;
  setTyped(text: string): void;
  /** Whether a message is on its way. */
  isSending(): boolean;
  /**
   * Empties the composer and calls `deliver`, once the messages that are on their way have arrived. If one of them
   * fails, it and all behind it are put back.
   */
  handOver(deliver: () => Promise<boolean>): Promise<void>;
}

interface Outgoing {
  typed: string;
  pastes: string[];
  deliver(): Promise<boolean>;
}

const textOf = ({ typed, pastes }: Outgoing): string => joined(typed, ...pastes);

/** Without `draftKey`, nothing is stored. */
export function useDraft(draftKey: string | undefined): Draft {
  const field = useRef<HTMLTextAreaElement>(null);
  const key = useRef(draftKey);
  /** The messages that are on their way. Each stays in the stored draft until the server has it. */
  const outgoing = useRef<Outgoing[]>([]);
  const latestPastes = useRef<string[]>([]);
  const [pastes, showPastes] = useState<string[]>([]);
  const [blank, setBlank] = useState(true);

  function store(typed: string): void {
    if (key.current) writeDraft(key.current, joined(...outgoing.current.map(textOf), typed));
  }

  function onInput(): void {
    const element = field.current;
    if (!element) return;
    const { value } = element;
    store(value);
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

  const addPaste = (text: string): void => setPastes([...latestPastes.current, text]);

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

  const isSending = (): boolean => outgoing.current.length > 0;

  async function handOver(deliver: () => Promise<boolean>): Promise<void> {
    const element = field.current;
    if (!element) return;
    const waits = isSending();
    const messages = outgoing.current;
    messages.push({ typed: element.value, pastes: latestPastes.current, deliver });
    setPastes([]);
    setTyped("");
    if (waits) return;
    while (await messages[0]?.deliver()) {
      messages.shift();
      store(element.value);
    }
    const refused = messages.splice(0);
    if (refused.length === 0) return;
    element.value = joined(...refused.map(({ typed }) => typed), element.value);
    setPastes([...refused.flatMap(({ pastes }) => pastes), ...latestPastes.current]);
    // The composer may be gone by now, and the stored draft must still follow.
    store(element.value);
    onInput();
  }

  return { field, blank, pastes, setPastes, addPaste, whole, onInput, setTyped, isSending, handOver };
}

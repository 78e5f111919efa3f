import { ArrowUp, Paperclip, Square, X } from "lucide-react";
import { useTranslations } from "next-intl";
import {
  type ClipboardEvent,
  type KeyboardEvent,
  lazy,
  type MouseEvent,
  type ReactNode,
  Suspense,
  useEffect,
  useEffectEvent,
  useRef,
  useState,
} from "react";
import { isComposing } from "@/components/kit/browser/is-composing";
import { useDropClaim } from "@/components/kit/browser/use-file-drop";
import { useSessionState } from "@/components/kit/browser/use-session-state";
import { IconButton } from "@/components/kit/controls/icon-button";
import { Notice } from "@/components/kit/controls/notice";
import { useShell } from "@/components/kit/state/shell-context";
import type { Offer } from "@/components/widgets/files/attachment-tray";
import { FileInput } from "@/components/widgets/files/file-input";
import type { Example } from "@/lib/base/message/part";
import type { StoredFile } from "@/lib/content/files/files";
import { MAX_MESSAGE_LENGTH } from "@/lib/conversations/limits";
import { readDraft, takeDeliveredMessage, writeDraft } from "./drafts";

interface Props {
  /** The storage key of the draft. Without it, nothing that is typed is stored. */
  draftKey?: string;
  /** The models that the message goes to. Without this prop, no file can be attached. */
  models?: string[];
  /** A reply is streaming, so the button stops it instead of sending. */
  replying: boolean;
  /** Resolves with whether the server accepted the message. If not, the text returns to the field. */
  onSend(text: string, examples: Example[], files: StoredFile[]): Promise<boolean>;
  onStop(): void;
}

function TrayMissing(): ReactNode {
  const translate = useTranslations("app");
  return <Notice kind="error">{translate("unreachable")}</Notice>;
}
const AttachmentTray = lazy(() =>
  import("@/components/widgets/files/attachment-tray").catch(() => ({ default: TrayMissing })),
);

const MAX_SPELLCHECKED_LENGTH = 10_000;

const LONG_PASTE_LENGTH = 50_000;

const onTouchScreen = (): boolean => matchMedia("(pointer: coarse)").matches;
const joined = (...texts: string[]): string => texts.filter(Boolean).join("\n\n");

/** The text lives in the field, not in React, so typing renders nothing. */
export function Composer({ draftKey, models, replying, onSend, onStop }: Props): ReactNode {
  const translate = useTranslations("composer");
  const field = useRef<HTMLTextAreaElement>(null);
  /**
   * The text being sent (" " if there are only files), or "" when idle. It stays in the draft until the server has it.
   */
  const sending = useRef("");
  const key = useRef(draftKey);
  const { show } = useShell();
  /** The few-shot examples of the template that the text came from. */
  const [examples = [], setExamples] = useSessionState<Example[]>(draftKey && `${draftKey}:examples`);
  const [attached = [], setAttached] = useSessionState<StoredFile[]>(draftKey && `${draftKey}:files`);
  const [offer, setOffer] = useState<Offer>();
  const [blockedByFiles, setBlockedByFiles] = useState(false);
  const picker = useRef<HTMLInputElement>(null);
  useDropClaim(models && translate("drop"), (files) => setOffer({ files, dropped: true }));
  const [blank, setBlank] = useState(true);
  const [refusedLength, setRefusedLength] = useState<number>();

  function onInput(element: HTMLTextAreaElement): void {
    const { value } = element;
    const textInFlight = sending.current.trim() ? sending.current : "";
    if (key.current) writeDraft(key.current, joined(textInFlight, value));
    setBlank(!/\S/.test(value));
    setRefusedLength(undefined);
    element.spellcheck = value.length < MAX_SPELLCHECKED_LENGTH;
    if (CSS.supports("field-sizing", "content")) return;
    element.style.height = "auto";
    element.style.height = `${element.scrollHeight}px`;
  }

  function restoreDraft(element: HTMLTextAreaElement, draftKey: string): void {
    // What was typed before the page's script had loaded is kept too.
    element.value = joined(...new Set([readDraft(draftKey), element.value]));
    void takeDeliveredMessage(draftKey).then((arrived) => {
      if (!arrived || !element.isConnected || !element.value.startsWith(arrived.text)) return;
      element.value = element.value.slice(arrived.text.length).trimStart();
      onInput(element);
    });
  }

  const adoptKey = useEffectEvent((element: HTMLTextAreaElement) => {
    if (draftKey && key.current === draftKey) restoreDraft(element, draftKey);
    else if (key.current) writeDraft(key.current, "");
    key.current = draftKey;
    onInput(element);
  });
  useEffect(() => adoptKey(field.current as HTMLTextAreaElement), [draftKey]);

  useEffect(() => {
    if (!onTouchScreen()) field.current?.focus();
    function focus({ key, shiftKey }: globalThis.KeyboardEvent): void {
      if (key === "Escape" && shiftKey) field.current?.focus();
    }
    addEventListener("keydown", focus);
    return () => removeEventListener("keydown", focus);
  }, []);

  async function send(given = examples): Promise<void> {
    const element = field.current as HTMLTextAreaElement;
    const text = element.value;
    const isEmpty = !/\S/.test(text) && attached.length === 0;
    if (replying || blockedByFiles || sending.current || isEmpty) return;
    if (text.length > MAX_MESSAGE_LENGTH) return setRefusedLength(text.length);
    sending.current = text || " ";
    element.value = "";
    onInput(element);
    const sent = await onSend(text, given, attached);
    if (sent) setExamples(undefined);
    if (sent && attached.length > 0) setAttached(undefined);
    // Files that were offered meanwhile are for the next message.
    if (sent) setOffer((latest) => (latest === offer ? undefined : latest));
    sending.current = "";
    if (!sent) element.value = joined(text, element.value);
    onInput(element);
  }

  function setText(text: string): void {
    if (!field.current) return;
    field.current.value = text;
    onInput(field.current);
  }

  /** The slash stays in the field until the picker has loaded, so that nothing is lost if loading fails. */
  function openTemplates(element: HTMLTextAreaElement): void {
    void show(import("@/components/widgets/templates/template-picker"), {
      takeTyped: () => element.value.slice(1),
      onText: (text) => setText(`/${text}`),
      onFilled({ text, examples }, how) {
        setText(text);
        setExamples(examples);
        if (how === "send") void send(examples);
      },
    });
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (isComposing(event) || event.shiftKey) return;
    if (event.key === "Escape" && replying) onStop();
    if (event.key !== "Enter") return;
    // A phone's keyboard has no Shift+Enter, so there Enter breaks the line.
    const breaksLine = onTouchScreen() && !event.ctrlKey && !event.metaKey;
    if (breaksLine) return;
    event.preventDefault();
    void send();
  }

  // Long text is inserted by hand, because the browser's own paste takes twice as long. Such a paste cannot be undone.
  function onPaste(event: ClipboardEvent<HTMLTextAreaElement>): void {
    const element = event.currentTarget;
    const text = event.clipboardData.getData("text/plain");
    const files = [...event.clipboardData.files];
    // The clipboard may hold both text and files. From a spreadsheet (cells and a picture of them), paste the text.
    // From a file manager (a file and its name), attach the file.
    const prefersFiles = files.length > 0 && (!text.trim() || files.some(({ name }) => text.includes(name)));
    if (models && prefersFiles) {
      event.preventDefault();
      return setOffer({ files });
    }
    if (text.length < LONG_PASTE_LENGTH) return;
    event.preventDefault();
    element.setRangeText(text.replace(/\r\n?/g, "\n"), element.selectionStart, element.selectionEnd, "end");
    onInput(element);
  }

  function onClick({ detail }: MouseEvent): void {
    // The second half of a double click would land on Stop.
    if (detail > 1) return;
    if (replying) onStop();
    else void send();
    if (!onTouchScreen()) field.current?.focus();
  }

  const label = translate(replying ? "stop" : "send");
  const hasContent = !blank || attached.length > 0;
  const canSend = hasContent && !blockedByFiles;
  const hasFiles = offer !== undefined || attached.length > 0;
  return (
    <>
      {refusedLength && (
        <Notice kind="error">{translate("tooLong", { length: refusedLength, limit: MAX_MESSAGE_LENGTH })}</Notice>
      )}
      {examples.length > 0 && !blank && (
        <button className="badge" title={translate("dropExamples")} onClick={() => setExamples(undefined)}>
          {translate("examples", { count: examples.length })}
          <X />
        </button>
      )}
      {models && hasFiles && (
        <Suspense>
          <AttachmentTray
            offer={offer}
            attached={attached}
            models={models}
            onChange={setAttached}
            onHold={setBlockedByFiles}
          />
        </Suspense>
      )}
      <div className="composer">
        {models && <IconButton icon={Paperclip} label={translate("attach")} onClick={() => picker.current?.click()} />}
        {models && <FileInput ref={picker} onFiles={(files) => setOffer({ files })} />}
        <textarea
          ref={field}
          autoComplete="off"
          rows={1}
          aria-label={translate("label")}
          placeholder={translate("placeholder")}
          onInput={({ currentTarget, nativeEvent }) => {
            onInput(currentTarget);
            if (nativeEvent.data === "/" && currentTarget.value === "/") openTemplates(currentTarget);
          }}
          onKeyDown={onKeyDown}
          onPaste={onPaste}
        />
        <button type="button" aria-label={label} title={label} disabled={!replying && !canSend} onClick={onClick}>
          {replying ? <Square className="stop" /> : <ArrowUp />}
        </button>
      </div>
    </>
  );
}

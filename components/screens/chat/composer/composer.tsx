import { ArrowUp, ListEnd, Square, X } from "lucide-react";
import { useTranslations } from "next-intl";
import { type KeyboardEvent, type ReactNode, type Ref, useEffect, useImperativeHandle, useRef, useState } from "react";
import { isComposing } from "@/components/kit/browser/is-composing";
import { useSessionState } from "@/components/kit/browser/use-session-state";
import { wordedPart } from "@/components/kit/browser/worded-part";
import { Notice } from "@/components/kit/controls/notice";
import { useShell } from "@/components/kit/state/shell-context";
import { FileInput } from "@/components/widgets/files/file-input";
import type { RemoteFile } from "@/components/widgets/files/upload-queue";
import type { Filled } from "@/components/widgets/templates/template-fill";
import type { Example } from "@/lib/base/message/part";
import type { StoredFile } from "@/lib/content/files/files";
import { MAX_MESSAGE_LENGTH } from "@/lib/conversations/limits";
import type { ChatSteering } from "../use-chat-settings";
import { AddButton } from "./add-button";
import { InForceChips } from "./chips";
import { SearchSwitch } from "./search-switch";
import { ThinkSwitch } from "./think-switch";
import { AttachmentTray, PasteChips } from "./trays";
import { useDictation } from "./use-dictation";
import { joined, useDraft } from "./use-draft";
import { useInlineList } from "./use-inline-list";
import { useOffer } from "./use-offer";
import "./composer.css";

/** What the rest of the chat can do with the composer. */
export interface ComposerHandle {
  /** Adds text after what is typed, and puts the caret behind it. */
  append(text: string): void;
  /** Puts the start of a message before what is typed, in the place of the start that was put there last. */
  begin(text: string): void;
  /** Opens the browser's file picker. */
  attach(): void;
}

interface Props {
  ref: Ref<ComposerHandle>;
  /** The storage key of the draft. Without it, nothing that is typed is stored. */
  draftKey?: string;
  /** The models that the message goes to. Without this prop, no file can be attached. */
  models?: string[];
  steering: ChatSteering;
  /** A reply is streaming, so the button stops it instead of sending. */
  replying: boolean;
  /** Whether `onSend` takes a message during a reply. */
  canQueue?: boolean;
  /** Resolves with whether the server accepted the message. If not, the text returns to the field. */
  onSend(text: string, examples: Example[], files: StoredFile[]): Promise<boolean>;
  onStop(): void;
  /** Called when Up is pressed in an empty composer. */
  onEditLast(): void;
}

const PageOffer = wordedPart(async () => (await import("@/components/widgets/web/attach-page")).PageOffer);

const onTouchScreen = (): boolean => matchMedia("(pointer: coarse)").matches;

export function Composer(props: Props): ReactNode {
  const { ref, draftKey, models, steering, replying, canQueue, onSend, onStop, onEditLast } = props;
  const translate = useTranslations("composer");
  const { showToast } = useShell();
  const draft = useDraft(draftKey);
  const { field } = draft;
  /** The few-shot examples of the template that the text came from. */
  const [examples = [], setExamples] = useSessionState<Example[]>(draftKey && `${draftKey}:examples`);
  const [attached = [], setAttached] = useSessionState<StoredFile[]>(draftKey && `${draftKey}:files`);
  const { offer, offerCount, addOffer, removeOffer, address, forgetAddress, onPaste } = useOffer(
    draft,
    models !== undefined,
  );
  const dictation = useDictation(draft, draftKey !== undefined);
  const [isHeldByTray, setHeldByTray] = useState(false);
  const blockedByFiles = isHeldByTray || offer !== undefined;
  /** How many offers there had been when the last message was sent. */
  const [sentOffers, setSentOffers] = useState(0);
  const [refusedLength, setRefusedLength] = useState<number>();
  const picker = useRef<HTMLInputElement>(null);
  const lastStart = useRef("");
  const attach = (): void => picker.current?.click();

  function attachRemote(file: RemoteFile): void {
    addOffer({ files: [file] });
    forgetAddress();
    field.current?.focus();
  }

  function append(text: string): void {
    draft.setTyped(joined(field.current?.value.trimEnd() ?? "", text));
    field.current?.focus();
    field.current?.scrollTo({ top: field.current.scrollHeight });
  }

  function begin(text: string): void {
    const typed = field.current?.value ?? "";
    draft.setTyped(text + (typed.startsWith(lastStart.current) ? typed.slice(lastStart.current.length) : typed));
    lastStart.current = text;
    field.current?.focus();
  }

  useImperativeHandle(ref, () => ({ append, begin, attach }));

  useEffect(() => {
    if (!onTouchScreen()) field.current?.focus();
    function focus({ key, shiftKey }: globalThis.KeyboardEvent): void {
      if (key === "Escape" && shiftKey) field.current?.focus();
    }
    addEventListener("keydown", focus);
    return () => removeEventListener("keydown", focus);
  }, [field]);

  async function send(given = examples): Promise<void> {
    if (dictation.finish()) return;
    const text = draft.whole();
    // The files and examples that are still shown belong to the message that is on its way.
    const follows = draft.isSending();
    const isEmpty = !/\S/.test(text) && (follows || attached.length === 0);
    if (blockedByFiles || isEmpty) return;
    if ((replying || follows) && !canQueue) return showToast({ text: translate("cannotQueue") });
    setRefusedLength(text.length > MAX_MESSAGE_LENGTH ? text.length : undefined);
    if (text.length > MAX_MESSAGE_LENGTH) return;
    forgetAddress();
    if (follows) return draft.handOver(() => onSend(text, [], []));
    await draft.handOver(async () => {
      if (!(await onSend(text, given, attached))) return false;
      setExamples(undefined);
      if (attached.length > 0) setAttached(undefined);
      // Files that were offered meanwhile are for the next message.
      setSentOffers(offerCount);
      return true;
    });
  }

  function onFilled({ text, examples }: Filled, how: "send" | "insert"): void {
    draft.setTyped(joined(text, field.current?.value.trimStart() ?? ""));
    setExamples(examples);
    if (how === "send") void send(examples);
  }

  const list = useInlineList(draft, steering, onFilled);

  function submit(): void {
    list.close();
    void send();
  }

  function openTemplates(): void {
    field.current?.setRangeText("/", 0, 0);
    field.current?.setSelectionRange(1, 1);
    draft.onInput();
    list.onInput("/");
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (isComposing(event) || event.shiftKey) return;
    if (list.onKeyDown(event)) return event.preventDefault();
    if (event.key === "Escape" && replying) onStop();
    if (event.key === "ArrowUp" && !draft.whole() && !event.altKey) {
      event.preventDefault();
      onEditLast();
    }
    // A phone's keyboard has no Shift+Enter, so there Enter breaks the line.
    const breaksLine = onTouchScreen() && !event.ctrlKey && !event.metaKey;
    if (event.key !== "Enter" || breaksLine) return;
    event.preventDefault();
    submit();
  }

  function press(act: () => unknown): void {
    act();
    if (!onTouchScreen()) field.current?.focus();
  }

  const label = translate(replying ? "stop" : "send");
  const hasContent = !draft.blank || attached.length > 0 || draft.pastes.length > 0;
  const canSend = hasContent && !blockedByFiles;
  const hasFiles = offerCount > sentOffers || attached.length > 0;
  return (
    <>
      {refusedLength && hasContent && (
        <Notice kind="error">{translate("tooLong", { length: refusedLength, limit: MAX_MESSAGE_LENGTH })}</Notice>
      )}
      {examples.length > 0 && !draft.blank && (
        <button className="badge" title={translate("dropExamples")} onClick={() => setExamples(undefined)}>
          {translate("examples", { count: examples.length })}
          <X />
        </button>
      )}
      {models && hasFiles && (
        <AttachmentTray
          offer={offer}
          attached={attached}
          models={models}
          onChange={setAttached}
          onTaken={removeOffer}
          onHold={setHeldByTray}
        />
      )}
      {address && !draft.blank && <PageOffer url={address} onAttach={attachRemote} onClose={forgetAddress} />}
      {draft.pastes.length > 0 && <PasteChips draft={draft} />}
      {dictation.bar}
      <div className="composer">
        {list.view}
        <textarea
          ref={field}
          autoComplete="off"
          rows={1}
          aria-label={translate("label")}
          placeholder={translate(replying && canQueue ? "queuePlaceholder" : "placeholder")}
          {...list.fieldProps}
          onInput={({ nativeEvent }) => {
            draft.onInput();
            list.onInput(nativeEvent.data);
            setRefusedLength(undefined);
          }}
          onKeyDown={onKeyDown}
          onPaste={onPaste}
          onPointerDown={list.close}
          onBlur={list.close}
        />
        <div className="composer-bar">
          <AddButton
            steering={steering}
            onAttach={models && attach}
            onRemote={attachRemote}
            onTemplates={openTemplates}
          />
          {models && <FileInput ref={picker} onFiles={(files) => addOffer({ files })} />}
          <ThinkSwitch steering={steering} />
          <SearchSwitch steering={steering} />
          <InForceChips steering={steering} />
          {dictation.button}
          {replying && canQueue && canSend && (
            <button type="button" className="button queue" onClick={() => press(send)}>
              <ListEnd />
              {translate("queue")}
            </button>
          )}
          <button
            type="button"
            className="send"
            aria-label={label}
            title={label}
            disabled={!replying && !canSend}
            onClick={() => press(replying ? onStop : send)}
          >
            {replying ? <Square className="stop" /> : <ArrowUp />}
          </button>
        </div>
      </div>
    </>
  );
}

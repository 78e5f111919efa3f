import { Check, Download, X } from "lucide-react";
import Link from "next/link";
import { useTranslations } from "next-intl";
import { type ReactNode, type Ref, useEffect, useEffectEvent, useImperativeHandle, useRef, useState } from "react";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { saveFile } from "@/components/kit/browser/save-file";
import { IconButton } from "@/components/kit/controls/icon-button";
import { useShell } from "@/components/kit/state/shell-context";
import { type DictationState, Dictator } from "./dictator";
import "./voice.css";

export interface DictationHandle {
  /** Whether words are being heard or written down, which a message sent now would lack. */
  isUnderWay: boolean;
  /** Ends the listening. If the bar waits for a choice, it gets the focus. */
  finish(): void;
}

interface Props {
  handle: Ref<DictationHandle>;
  /** Where a recording is kept until it is transcribed. */
  storageKey: string | undefined;
  /** False if it is shown only to offer a recording that was kept. */
  mayRecord: boolean;
  onText(text: string): void;
  onOver(): void;
}

/** The bar above the composer while the user dictates. */
export function Dictation({ handle, storageKey, mayRecord, onText, onOver }: Props): ReactNode {
  const translate = useTranslations("voice");
  const [state, setState] = useState<DictationState>({ phase: "starting" });
  const dictator = useRef<Dictator>(null);
  const write = useEffectEvent(onText);
  const show = useEffectEvent((next: DictationState) => (next.phase === "over" ? onOver() : setState(next)));
  useEffect(() => {
    let isShown = true;
    const own = new Dictator(
      storageKey,
      (text) => write(text),
      (next) => isShown && show(next),
    );
    dictator.current = own;
    void own.begin(mayRecord);
    return () => {
      isShown = false;
      own.close();
    };
  }, [storageKey, mayRecord]);
  const finish = (): void => void dictator.current?.finish();
  const discard = (): void => void dictator.current?.discard();
  const isUnderWay = state.phase === "listening" || state.phase === "transcribing";
  const bar = useRef<HTMLDivElement>(null);
  const focus = (): void => bar.current?.querySelector("button")?.focus();
  useImperativeHandle(handle, () => ({ isUnderWay, finish: isUnderWay ? finish : focus }));

  const cancel = <IconButton icon={X} label={translate("cancel")} onClick={discard} />;
  return (
    <div ref={bar} className="voice-bar" role="group" aria-label={translate("dictation")} data-phase={state.phase}>
      {state.phase === "starting" && (
        <>
          <p role="status">{translate("starting")}</p>
          {cancel}
        </>
      )}
      {state.phase === "asking" && (
        <>
          <p role="alert">{translate("askMaker")}</p>
          <button className="button primary" autoFocus onClick={() => dictator.current?.agree()}>
            {translate("agree")}
          </button>
          {cancel}
        </>
      )}
      {state.phase === "listening" && (
        <>
          <Clock since={state.since} />
          <p role="status" dir="auto">
            {state.guess || translate("listening")}
            {state.goesToMaker && <span className="hint">{translate("goesToMaker")}</span>}
          </p>
          <button className="button primary" onClick={finish}>
            <Check />
            {translate("done")}
          </button>
          {cancel}
        </>
      )}
      {state.phase === "transcribing" && (
        <>
          <p role="status">{translate("transcribing")}</p>
          <button className="button" onClick={() => dictator.current?.stopTranscribing()}>
            {translate("stop")}
          </button>
        </>
      )}
      {state.phase === "failed" && (
        <Failed
          state={state}
          isStored={storageKey !== undefined}
          onRetry={() => dictator.current?.transcribe()}
          onDiscard={discard}
        />
      )}
    </div>
  );
}

interface FailedProps {
  state: Extract<DictationState, { phase: "failed" }>;
  isStored: boolean;
  onRetry(): void;
  onDiscard(): void;
}

function Failed({
  state: { problem = "left", failure, recording, canRetry },
  isStored,
  onRetry,
  onDiscard,
}: FailedProps): ReactNode {
  const translate = useTranslations("voice");
  const failureText = useFailureText();
  const { admin } = useShell();
  const needsModel = problem === "unsupported" || problem === "browserFailed";
  const extension = /mp4|ogg/.exec(recording?.type ?? "")?.[0] ?? "webm";
  return (
    <>
      <p role="alert">
        {failure ? failureText(failure) : translate(`problems.${problem}`)}{" "}
        {needsModel && !admin && translate("askAdmin")}
        {needsModel && admin && (
          <Link href="/settings?tab=media" prefetch={false}>
            {translate("pickModel")}
          </Link>
        )}
        {recording && <span className="hint">{translate(isStored ? "kept" : "keptForNow")}</span>}
      </p>
      {canRetry && (
        <button className="button primary" onClick={onRetry}>
          {translate("retry")}
        </button>
      )}
      {recording && (
        <IconButton
          icon={Download}
          label={translate("download")}
          onClick={() => saveFile(`recording.${extension}`, recording)}
        />
      )}
      <IconButton icon={X} label={translate(recording ? "discard" : "close")} onClick={onDiscard} />
    </>
  );
}

function Clock({ since }: { since: number }): ReactNode {
  const [seconds, setSeconds] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setSeconds(Math.floor((Date.now() - since) / 1000)), 500);
    return () => clearInterval(timer);
  }, [since]);
  return <time>{`${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`}</time>;
}

import { Volume2, X } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useEffectEvent, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { isFailure } from "@/components/kit/api/request";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { IconButton } from "@/components/kit/controls/icon-button";
import type { Failure } from "@/lib/base/message/outcome";
import { type GrowingText, readReply } from "./read-reply";
import { browserSpeaker, serverSpeaker } from "./speakers";
import "./voice.css";

interface State {
  isRemote?: boolean;
  /** Set if the browser waits for a click before it plays. */
  play?(): void;
  problem?: "noVoice" | "voiceFailed" | "nothingToRead";
  failure?: Failure;
}

/** Ends the reading that is under way. There is only ever one. */
let endOther: (() => void) | undefined;

/** Reads a reply aloud for as long as it is shown. */
export function ReadAloud({ text, isWhole, onOver }: GrowingText & { onOver(): void }): ReactNode {
  const translate = useTranslations("voice");
  const failureText = useFailureText();
  const [{ isRemote, play, problem, failure }, setState] = useState<State>({});
  const current = useEffectEvent(() => ({ text, isWhole }));
  const end = useEffectEvent(onOver);

  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    const endThis = (): void => end();
    endOther?.();
    endOther = endThis;

    async function read(): Promise<State | undefined> {
      const { value, failure } = await callApi("GET /v1/media-models");
      if (failure) return { failure };
      const speaker = value.speech
        ? serverSpeaker((start) => setState({ play: start }))
        : await browserSpeaker(() => setState({ isRemote: true }));
      if (!speaker) return { problem: "noVoice" };
      return (await readReply(() => current(), speaker, signal)) ? undefined : { problem: "nothingToRead" };
    }

    void read()
      .catch((error: unknown): State =>
        isFailure(error) && !(error instanceof Error) ? { failure: error } : { problem: "voiceFailed" },
      )
      .then((ending) => signal.aborted || (ending ? setState(ending) : end()));
    return () => {
      controller.abort();
      if (endOther === endThis) endOther = undefined;
    };
  }, []);

  function resume(): void {
    play?.();
    setState({});
  }

  const fault = failure ? failureText(failure) : problem && translate(`problems.${problem}`);
  return (
    <div className="voice-bar" role="group" aria-label={translate("reading")} data-phase={fault && "failed"}>
      <Volume2 />
      <p role={fault ? "alert" : undefined}>
        {fault ?? translate("reading")}
        {isRemote && <span className="hint">{translate("remoteVoice")}</span>}
      </p>
      {play && (
        <button className="button primary" onClick={resume}>
          {translate("play")}
        </button>
      )}
      <IconButton icon={X} label={translate(fault ? "close" : "stopReading")} onClick={onOver} />
    </div>
  );
}

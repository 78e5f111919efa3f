import { Play, Square } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { type ProgramLanguage, type ProgramRun, RUN_SECONDS, runProgram } from "@/components/kit/sandbox/run-program";
import { fenced } from "@/lib/base/markdown/fenced";
import { JAVASCRIPT_MEGABYTES, PYTHON_MEGABYTES } from "@/lib/base/programs/limits";
import { AskButton } from "./ask-button";
import "./blocks.css";

const SENT_ERROR_LENGTH = 2000;
const MEGABYTES = { javascript: JAVASCRIPT_MEGABYTES, python: PYTHON_MEGABYTES };
const LACKS_SOMETHING = /ModuleNotFoundError|ImportError|EOFError|is not defined|import|export/;

interface Props {
  language: ProgramLanguage;
  code: string;
  /** Further buttons. */
  children?: ReactNode;
}

/** A Run button, and what came of it. */
export function ProgramRunner({ language, code, children }: Props): ReactNode {
  const translate = useTranslations("blocks");
  const [run, setRun] = useState<ProgramRun>();
  const stop = useRef<() => void>(undefined);
  useEffect(() => () => stop.current?.(), []);
  const isBusy = run?.state === "loading" || run?.state === "running";
  function toggle(): void {
    if (isBusy) stop.current?.();
    else stop.current = runProgram(language, code, setRun);
  }
  return (
    <>
      <div className="block-actions">
        <button type="button" title={translate(`offers.${language}`)} onClick={toggle}>
          {isBusy ? <Square /> : <Play />}
          {translate(isBusy ? "stop" : "run")}
        </button>
        {children}
      </div>
      {run && <Output language={language} run={run} />}
    </>
  );
}

function Output({ language, run: { state, output, end } }: { language: ProgramLanguage; run: ProgramRun }): ReactNode {
  const translate = useTranslations("blocks");
  const error = end && "error" in end ? String(end.error) : undefined;
  const value = end && "value" in end ? (end.value ?? undefined) : undefined;
  const valueText = language === "python" || value === undefined ? value : JSON.stringify(value);
  const text = [output.replace(/\n$/, ""), valueText].filter(Boolean).join("\n");

  function status(): string | undefined {
    if (state === "loading") return translate(`starting.${language}`);
    if (state === "tooSlow") return translate("ranTooLong", { seconds: RUN_SECONDS });
    if (state !== "ended") return translate(state);
    if (end && "limit" in end)
      return end.limit === "memory"
        ? translate("tookMemory", { megabytes: MEGABYTES[language] })
        : translate("printedTooMuch");
    if (error !== undefined) return LACKS_SOMETHING.test(error) ? translate(`offers.${language}`) : undefined;
    return translate(text ? "finished" : "noOutput");
  }

  const asking = `${translate("mendProgram")} ${translate(`offers.${language}`)}`;
  return (
    <div className="program-output" role="group" aria-label={translate("output")}>
      {text && <samp tabIndex={0}>{text}</samp>}
      {error !== undefined && (
        <samp className="failed" role="alert" tabIndex={0}>
          {error}
        </samp>
      )}
      <p className="hint" role="status">
        {status()}
      </p>
      {error !== undefined && (
        <AskButton label={translate("mend")} message={`${asking}\n\n${fenced(error.slice(-SENT_ERROR_LENGTH), "")}`} />
      )}
    </div>
  );
}

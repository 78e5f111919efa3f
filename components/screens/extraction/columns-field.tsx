import { Sparkles } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useRef, useState } from "react";
import type { Result } from "@/app/actions/action";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { AreaField } from "@/components/kit/controls/inputs";
import { Notice } from "@/components/kit/controls/notice";
import type { Failure } from "@/lib/base/message/outcome";

interface Props {
  value: string | undefined;
  onChange(value: string): void;
  draft(signal: AbortSignal): Promise<Result<unknown>>;
}

export function ColumnsField({ value = "", onChange, draft }: Props): ReactNode {
  const translate = useTranslations("extract");
  const failureText = useFailureText();
  const [state, setState] = useState<"busy" | Failure>();
  const controller = useRef<AbortController>(undefined);

  async function startOrStop(): Promise<void> {
    if (state === "busy") return controller.current?.abort();
    const { signal } = (controller.current = new AbortController());
    setState("busy");
    const { failure } = await draft(signal);
    setState(signal.aborted ? undefined : failure);
  }
  return (
    <>
      <AreaField
        label={translate("columns")}
        placeholder={translate("columnsExample")}
        rows={2}
        maxLength={5000}
        value={value}
        onChange={onChange}
      />
      <div className="row wrap">
        <button className="button" type="button" disabled={!value.trim()} onClick={startOrStop}>
          <Sparkles />
          {translate(state === "busy" ? "stop" : "draft")}
        </button>
        <span className="hint" role="status">
          {translate(state === "busy" ? "drafting" : "draftHint")}
        </span>
      </div>
      {state && state !== "busy" && <Notice kind="error">{failureText(state)}</Notice>}
    </>
  );
}

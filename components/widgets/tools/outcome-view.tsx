import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { CopyButton } from "@/components/kit/controls/copy-button";
import { IMAGE_TYPES } from "@/lib/base/message/tool-parts";
import type { ToolOutcome } from "@/lib/steering/tools/run-tool";
import "./tools.css";

const FIRST_SHOWN = 20_000;

/** Characters that hide or reorder text are spelled out, so that what is approved is what was seen. */
const revealed = (json: string): string =>
  json.replace(/[\p{Cf}\p{Zl}\p{Zp}\u007f-\u009f]/gu, (hidden) =>
    hidden
      .split("")
      .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
      .join(""),
  );

/**
 * A labelled value with a copy button. `whole` is for approvals: nothing is cut off, and hidden characters are escaped.
 */
export function Json({ label, value, whole }: { label: string; value: unknown; whole?: boolean }): ReactNode {
  const translate = useTranslations("call");
  const [all, setAll] = useState(false);
  const text = typeof value === "string" ? value : JSON.stringify(value ?? null, null, 2);
  const cut = !whole && !all && text.length > FIRST_SHOWN;
  const fullText = whole ? revealed(text) : text;
  return (
    <div className="tool-value" role="group" aria-label={label}>
      <header>
        <span className="hint">{label}</span>
        <CopyButton text={text} />
      </header>
      <pre tabIndex={0}>{cut ? text.slice(0, FIRST_SHOWN) : fullText}</pre>
      {cut && (
        <button type="button" className="button" onClick={() => setAll(true)}>
          {translate("showAll", { count: text.length })}
        </button>
      )}
    </div>
  );
}

export function OutcomeView({
  outcome: { result, error, images = [], shortened },
}: {
  outcome: ToolOutcome;
}): ReactNode {
  const translate = useTranslations("call");
  const hasOnlyImages = error === undefined && result === "" && images.length > 0;
  return (
    <>
      {!hasOnlyImages && <Json label={translate(error === undefined ? "result" : "error")} value={error ?? result} />}
      {images
        .filter(({ mediaType }) => IMAGE_TYPES.some((type) => type === mediaType))
        .map(({ mediaType, data }, index) => (
          <img key={index} src={`data:${mediaType};base64,${data}`} alt={translate("image")} />
        ))}
      {shortened && <p className="hint">{translate("shortened")}</p>}
    </>
  );
}

import { useTranslations } from "next-intl";
import { type ReactNode, useMemo, useState } from "react";
import { useServerText } from "@/components/kit/api/use-server-text";
import { CopyButton } from "@/components/kit/controls/copy-button";
import { Loaded } from "@/components/kit/controls/loaded";
import { readReference } from "@/lib/base/message/blob-reference";
import { IMAGE_TYPES } from "@/lib/base/message/tool-parts";
import { byteSize } from "@/lib/base/text/byte-size";
import type { ToolOutcome } from "@/lib/steering/tools/run-tool";
import { revealed } from "./call-words";
import { useBlob } from "./use-blob";
import "./tools.css";

const FIRST_SHOWN = 20_000;

/**
 * A labelled value with a copy button. `whole` is for approvals: nothing is cut off, and hidden characters are escaped.
 */
export function Json({ label, value, whole }: { label: string; value: unknown; whole?: boolean }): ReactNode {
  const translate = useTranslations("call");
  const [all, setAll] = useState(false);
  const text = useMemo(() => (typeof value === "string" ? value : JSON.stringify(value ?? null, null, 2)), [value]);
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

/** Shows a value that may have to be loaded first. */
export function Stored<Value>({ value, children }: { value: Value; children(loaded: Value): ReactNode }): ReactNode {
  const translate = useTranslations("call");
  const resource = useBlob(value);
  const reference = readReference(value);
  if (!reference) return children(value);
  if (resource.value !== undefined || resource.failure) return <Loaded resource={resource}>{children}</Loaded>;
  return (
    <p className="hint" role="status">
      {translate("loading", { size: byteSize(reference.bytes) })}
    </p>
  );
}

export function OutcomeView({
  outcome: { result, error, images = [], shortened },
}: {
  outcome: ToolOutcome;
}): ReactNode {
  const serverText = useServerText();
  const translate = useTranslations("call");
  const shown = (value: unknown): unknown =>
    error !== undefined && typeof value === "string" ? serverText(value) : value;
  const hasOnlyImages = error === undefined && result === "" && images.length > 0;
  const label = translate(error === undefined ? "result" : "error");
  return (
    <>
      {!hasOnlyImages && (
        <Stored value={error ?? result}>{(value) => <Json label={label} value={shown(value)} />}</Stored>
      )}
      {images
        .filter(({ mediaType }) => IMAGE_TYPES.some((type) => type === mediaType))
        .map(({ mediaType, data }, index) => (
          <Stored key={index} value={data}>
            {(base64) => <img src={`data:${mediaType};base64,${base64}`} alt={translate("image")} />}
          </Stored>
        ))}
      {shortened && <p className="hint">{translate("shortened")}</p>}
    </>
  );
}

import { useTranslations } from "next-intl";
import { type ReactNode, useLayoutEffect, useRef } from "react";
import type { Evidence } from "@/lib/base/domain/extraction";

/** A long text is shown around the place only, because laying out all of it would take seconds. */
const SHOWN_AROUND = 10_000;

/** The text that was read, with a value's place lit up and in view. */
export function SourceText({ text, place }: { text: string; place: Evidence | undefined }): ReactNode {
  const translate = useTranslations("evidence");
  const box = useRef<HTMLDivElement>(null);
  const { start = 0, end = 0, page } = place ?? {};
  const from = Math.max(0, start - SHOWN_AROUND);
  const to = Math.max(end, from + SHOWN_AROUND) + SHOWN_AROUND;
  useLayoutEffect(() => {
    const mark = box.current?.querySelector("mark");
    if (mark && box.current) box.current.scrollTop = mark.offsetTop - box.current.clientHeight / 3;
  }, [start, end]);
  return (
    <div className="stack source">
      <p className="hint" role="status">
        {[translate(end > 0 ? "foundHere" : "pickValue"), page && translate("page", { page })]
          .filter(Boolean)
          .join(" · ")}
      </p>
      <div ref={box} className="shown-text" role="region" aria-label={translate("source")} tabIndex={0} dir="auto">
        {from > 0 && "…"}
        {text.slice(from, start)}
        {end > 0 && <mark>{text.slice(start, end)}</mark>}
        {text.slice(end, to)}
        {to < text.length && "…"}
      </div>
    </div>
  );
}

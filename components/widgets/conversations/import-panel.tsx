import { useTranslations } from "next-intl";
import { type ReactNode, useEffect } from "react";
import { useJobState } from "@/components/kit/api/job-state";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { useServerText } from "@/components/kit/api/use-server-text";
import { Notice } from "@/components/kit/controls/notice";
import type { Closable } from "@/components/kit/state/shell-context";
import { addImports, clearImports, importJob } from "./import-job";
import "./history.css";

const MAX_LISTED_FAILURES = 200;

/** Not modal, so that chat can go on meanwhile. */
export default function ImportPanel({ files: added, onClose }: { files: File[] } & Closable): ReactNode {
  const serverText = useServerText();
  const translate = useTranslations("import");
  const translateApp = useTranslations("app");
  const failureText = useFailureText();
  const { files, results, progress } = useJobState(importJob);
  const current = files[results.length];
  useEffect(() => addImports(added), [added]);

  function close(): void {
    clearImports();
    onClose();
  }

  function describeProgress(): { label: string; fraction?: number } {
    if (typeof progress === "number") return { label: translate("uploading"), fraction: progress };
    const { done, total } = progress;
    if (total === null) return { label: translate("checking", { count: done }) };
    return { label: translate("importing", { done, total }), fraction: done / (total || 1) };
  }
  const { label, fraction } = describeProgress();

  return (
    <section className="import-panel" aria-label={translate("title")}>
      <h2>{translate("title")}</h2>
      {results.map(({ value, failure }, index) => (
        <Notice key={index} kind={failure || value.failed.length > 0 ? "error" : "success"}>
          <strong>{files[index]?.name}</strong>
          <p>
            {failure
              ? failureText(failure)
              : translate("result", {
                  imported: value.imported,
                  known: value.skipped - value.blank,
                  blank: value.blank,
                  failed: value.failed.length,
                })}
          </p>
          {value?.library && <p>{translate("library", { count: value.library })}</p>}
          {value?.failed.slice(0, MAX_LISTED_FAILURES).map(({ title, reason }, number) => (
            <p key={number}>{translate("failed", { title, reason: serverText(reason) })}</p>
          ))}
        </Notice>
      ))}
      {current && (
        <div>
          <p className="hint truncated">
            {current.name} · {label}
          </p>
          <progress aria-label={label} value={fraction} />
        </div>
      )}
      <button className="button" onClick={close}>
        {translateApp(current ? "cancel" : "close")}
      </button>
    </section>
  );
}

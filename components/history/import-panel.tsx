import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import type { Result } from "@/app/actions/action";
import { readEvents } from "@/components/browser/read-events";
import { useFailureText } from "@/components/browser/requests";
import { Notice } from "@/components/controls/notice";
import type { Closable } from "@/components/shell/shell-context";
import type { ImportProgress, ImportResult } from "@/lib/imports/import-history";
import "./history.css";

const MAX_LISTED_FAILURES = 200;

/** Imports files one after another. It is not modal, so that chat can go on meanwhile. */
export default function ImportPanel({ files, onClose }: { files: File[] } & Closable): ReactNode {
  const [translate, translateApp, failureText] = [useTranslations("import"), useTranslations("app"), useFailureText()];
  const [results, setResults] = useState<Result<ImportResult>[]>([]);
  const [progress, setProgress] = useState<ImportProgress | number>(0);
  const current = files[results.length];

  useEffect(() => {
    if (!current) return;
    const controller = new AbortController();
    const { signal } = controller;
    addEventListener("beforeunload", (event) => event.preventDefault(), { signal });
    void readEvents<ImportProgress, ImportResult>({
      path: "/import",
      body: current,
      signal,
      onEvent: setProgress,
      onUpload: setProgress,
    }).then((result) => {
      if (signal.aborted) return;
      setProgress(0);
      setResults((earlier) => [...earlier, result]);
    });
    return () => controller.abort();
  }, [current]);

  const [label, fraction] =
    typeof progress === "number"
      ? [translate("uploading"), progress]
      : progress.total === null
        ? [translate("checking", { count: progress.done }), undefined]
        : [
            translate("importing", { done: progress.done, total: progress.total }),
            progress.done / (progress.total || 1),
          ];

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
          {value?.failed.slice(0, MAX_LISTED_FAILURES).map(({ title, reason }, number) => (
            <p key={number}>{translate("failed", { title, reason })}</p>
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
      <button className="button" onClick={onClose}>
        {translateApp(current ? "cancel" : "close")}
      </button>
    </section>
  );
}

"use client";

import { ArrowLeft, Download, FileBraces, FileCode, FileSpreadsheet, RotateCw, Square, Trash } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { Result } from "@/app/actions/action";
import { cancel, remove, retry } from "@/app/actions/extraction";
import { callAction } from "@/components/kit/api/call-action";
import { useApi } from "@/components/kit/api/use-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { IconButton } from "@/components/kit/controls/icon-button";
import { Loaded } from "@/components/kit/controls/loaded";
import { Menu } from "@/components/kit/controls/menu";
import { Notice } from "@/components/kit/controls/notice";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { TopBar } from "@/components/widgets/page/top-bar";
import type { Extraction } from "@/lib/features/extraction/read-extractions";
import { BatchTable } from "./batch-table";
import { RowView } from "./row-view";
import "@/components/kit/controls/forms.css";
import "@/components/widgets/page/settings.css";
import "./extraction.css";

const POLL_MS = 300;
const LONG_TEXT = 50_000;

const downloads = [
  ["json", "json", FileBraces],
  ["jsonl", "jsonl", FileBraces],
  ["xml", "xml", FileCode],
  ["csv", "csv", FileSpreadsheet],
  ["semicolons", "csv&separator=semicolon", FileSpreadsheet],
  ["csvEvidence", "csv&evidence=true", FileSpreadsheet],
  ["jsonEvidence", "json&evidence=true", FileBraces],
] as const;

const isBusy = ({ status }: Extraction): boolean => status === "queued" || status === "processing";

export function ResultPage({ id }: { id: string }): ReactNode {
  const translate = useTranslations("extract");
  const extraction = useApi("GET /v1/extractions/{id}", {
    params: { id },
    pollMs: (value) => isBusy(value) && POLL_MS,
  });
  return (
    <>
      <TopBar title={extraction.value?.title}>
        <Link className="icon-button" href="/extract" aria-label={translate("back")} title={translate("back")}>
          <ArrowLeft />
        </Link>
        <h1 className="page-title">{translate("title")}</h1>
      </TopBar>
      <div className="settings">
        <section className="extraction-result">
          <Loaded resource={extraction}>{(value) => <Progress extraction={value} reload={extraction.reload} />}</Loaded>
        </section>
      </div>
    </>
  );
}

function Progress({ extraction, reload }: { extraction: Extraction; reload(): void }): ReactNode {
  const translate = useTranslations("extract");
  const failureText = useFailureText();
  const succeeds = useToastOnFailure();
  const router = useRouter();
  const { id, title, schemaName, model, status, columns, total, succeeded, failed, error } = extraction;
  const busy = isBusy(extraction);
  const goOnLabel = succeeded + failed < total ? "goOn" : "retryFailed";
  // The failure of a single text is already shown with its row.
  const showsError = error && (columns || failed === 0);
  // Server actions refresh nothing by themselves.
  const act = (work: Promise<Result<unknown>>): Promise<void> => succeeds(work).then(reload);

  async function discard(): Promise<void> {
    if (!confirm(translate("confirmDelete"))) return;
    if (await succeeds(callAction(remove, id))) router.push("/extract?tab=past");
  }

  return (
    <>
      <header>
        <div>
          <h2 dir="auto">{title}</h2>
          <p className="hint">
            <span className="tag" data-status={status} role="status">
              {translate(`statuses.${status}`)}
            </span>{" "}
            {schemaName} · {model}
          </p>
        </div>
        {busy && (
          <button className="button" onClick={() => act(callAction(cancel, id))}>
            <Square />
            {translate("stop")}
          </button>
        )}
        {!busy && succeeded < total && (
          <button className="button" onClick={() => act(callAction(retry, id))}>
            <RotateCw />
            {translate(columns ? goOnLabel : "again")}
          </button>
        )}
        {(columns || succeeded > 0) && (
          <Menu
            icon={Download}
            label={translate("download")}
            items={downloads.map(([name, query, icon]) => ({
              label: translate(`formats.${name}`),
              icon,
              href: `/api/v1/extractions/${id}/export?format=${query}`,
            }))}
          />
        )}
        <IconButton icon={Trash} label={translate("delete")} onClick={discard} />
      </header>
      {showsError && (
        <Notice kind="error">
          {translate("halted")} {failureText(error)}
        </Notice>
      )}
      {columns && busy && <progress aria-label={translate("progress")} max={total} value={succeeded + failed} />}
      {columns && <p className="hint">{translate("counts", { succeeded, failed, total })}</p>}
      {columns ? <BatchTable extraction={extraction} busy={busy} /> : <Single extraction={extraction} busy={busy} />}
    </>
  );
}

function Single({ extraction, busy }: { extraction: Extraction; busy: boolean }): ReactNode {
  const translate = useTranslations("extract");
  const page = useApi("GET /v1/extractions/{id}/rows", {
    params: { id: extraction.id },
    pollMs({ items: [row] }) {
      const isLong = (row?.text.length ?? 0) > LONG_TEXT;
      return busy && (isLong ? 5 * POLL_MS : POLL_MS);
    },
    // While busy, polling does the work. Afterwards, refetch whenever the extraction changes.
    rereadOn: busy || extraction,
  });

  const row = page.value?.items[0];
  return (
    <>
      {busy && <progress aria-label={translate("progress")} max={100} value={row?.progress} />}
      <Loaded resource={page}>{() => row && <RowView key={row.status} id={extraction.id} row={row} />}</Loaded>
    </>
  );
}

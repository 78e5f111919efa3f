import { ScanSearch } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { useServerText } from "@/components/kit/api/use-server-text";
import { Group } from "@/components/kit/controls/inputs";
import { Notice } from "@/components/kit/controls/notice";
import { Segments } from "@/components/kit/controls/segments";
import { useShell } from "@/components/kit/state/shell-context";
import { Json } from "@/components/widgets/tools/outcome-view";
import type { Attempt } from "@/lib/base/domain/extraction";
import type { Row } from "@/lib/features/extraction/read-extractions";
import { CheckedResult } from "./checked-result";
import { type Correct, JsonForm } from "./correction-form";
import { DataTable } from "./data-view";

const MAX_LISTED = 200;
const brief = (value: unknown): string => JSON.stringify(value)?.slice(0, 200) ?? "";

function Findings({ title, lines, open }: { title: string; lines: [string, string][]; open?: boolean }): ReactNode {
  if (lines.length === 0) return null;
  return (
    <Group title={title} count={lines.length} open={open}>
      <Lines lines={lines} />
    </Group>
  );
}

function Lines({ lines }: { lines: [place: string, text: string][] }): ReactNode {
  return (
    <ul className="findings">
      {lines.slice(0, MAX_LISTED).map(([place, text], index) => (
        <li key={index}>
          {place && <code>{place}</code>} {text}
        </li>
      ))}
      {lines.length > MAX_LISTED && <li>…</li>}
    </ul>
  );
}

function AttemptView({ call: { attempt, part, section, layer, reply, errors } }: { call: Attempt }): ReactNode {
  const serverText = useServerText();
  const translate = useTranslations("extract");
  const place = [
    part && translate("part", { part }),
    section && translate("section", { section }),
    translate("attempt", { attempt }),
  ];
  return (
    <div className="stack attempt">
      <div className="row wrap">
        <strong>{place.filter(Boolean).join(" · ")}</strong>
        <span className="tag">{translate(`layers.${layer}`)}</span>
        <span className="tag" data-status={errors.length > 0 ? "failed" : "completed"}>
          {translate(errors.length > 0 ? "invalid" : "valid")}
        </span>
      </div>
      {errors.length > 0 && <Lines lines={errors.map(({ path, message }) => [path, serverText(message)])} />}
      <Json label={translate("reply")} value={reply} />
    </div>
  );
}

/** The result of extracting from one text: its data, repairs, errors and attempts. */
export function RowView({ id, row }: { id: string; row: Row }): ReactNode {
  const serverText = useServerText();
  const translate = useTranslations("extract");
  const failureText = useFailureText();
  const { show } = useShell();
  const [view, setView] = useState<"table" | "json">("table");
  const {
    status,
    data,
    draft,
    error,
    calls = [],
    repairs = [],
    rejected = [],
    conflicts = [],
    warnings = [],
    usage,
    runId,
  } = row;
  const value = status === "pending" ? draft : data;
  const isDone = status === "completed";
  const correct: Correct = (path, value) =>
    callApi("PATCH /v1/extractions/{id}/rows/{number}", { params: { id, number: row.number }, body: { path, value } });
  const tokens = usage?.totalTokens && translate("tokens", { count: usage.totalTokens });
  return (
    <div className="stack">
      {error && <Notice kind="error">{failureText(error)}</Notice>}
      {value !== undefined && (
        <>
          <div className="row spread wrap">
            <Segments
              label={translate("view")}
              value={view}
              choices={[
                ["table", translate("table")],
                ["json", "JSON"],
              ]}
              onChange={setView}
            />
            <span className="hint">
              {status === "pending"
                ? translate("unchecked")
                : [translate("calls", { count: calls.length }), tokens].filter(Boolean).join(" · ")}
            </span>
          </div>
          <div className="stack result" aria-busy={status === "pending"}>
            {view === "json" && <Json label={translate("result")} value={JSON.stringify(value, null, 2)} />}
            {view === "json" && isDone && (
              <Group title={translate("editJson")} lazy>
                <JsonForm data={data} correct={correct} />
              </Group>
            )}
            {view === "table" && isDone && <CheckedResult row={row} correct={correct} />}
            {view === "table" && !isDone && <DataTable label={translate("result")} data={value} />}
          </div>
        </>
      )}
      {warnings.map((warning, index) => (
        <Notice key={index} kind="info">
          {failureText(warning)}
        </Notice>
      ))}
      <Findings
        title={translate("conflicts")}
        open
        lines={conflicts.map(({ path, values }) => [
          path,
          values.map(({ part, value }) => `${brief(value)} (${translate("part", { part })})`).join(", "),
        ])}
      />
      <Findings
        title={translate("rejected")}
        open
        lines={rejected.map(({ index, reason, item }) => [`/${index}`, `${serverText(reason)} · ${brief(item)}`])}
      />
      <Findings
        title={translate("repairs")}
        open={repairs.length < 10}
        lines={repairs.map(({ path, kind, from, to }) => [
          path,
          translate(`repair.${kind}`, { from: brief(from), to: brief(to) }),
        ])}
      />
      {calls.length > 0 && (
        <Group title={translate("attempts")} count={calls.length} open={Boolean(error) && calls.length < 10}>
          {calls.map((call, index) => (
            <AttemptView key={index} call={call} />
          ))}
          <button
            className="button add"
            onClick={() => show(import("@/components/widgets/inspector/inspector"), { run: runId ?? null })}
          >
            <ScanSearch />
            {translate("inspect")}
          </button>
        </Group>
      )}
      <Group title={translate("text")}>
        <Json label={translate("characters", { count: row.text.length })} value={row.text} />
      </Group>
    </div>
  );
}

import { useTranslations } from "next-intl";
import { Fragment, type ReactNode, useState } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { useServerText } from "@/components/kit/api/use-server-text";
import { Dialog } from "@/components/kit/controls/dialog";
import { CheckField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { byEnclosingPath, type Cell, cellsOf, cellText } from "@/lib/content/tables/flatten";
import type { Extraction, Row } from "@/lib/features/extraction/read-extractions";
import type { Page } from "@/lib/platform/storage/page";
import { columnsOf, Grid, MAX_COLUMNS } from "./data-view";
import { RowView } from "./row-view";
import { ValueText } from "./value-text";

const PAGE_SIZE = 50;
const POLL_MS = 1000;

function valuesOf({ evidence }: Row, cells: (Cell | undefined)[]): ReactNode[] {
  const evidenceAt = byEnclosingPath(evidence);
  return cells.map(
    (cell) =>
      cell && (
        <ValueText key={cell.path} text={cellText(cell.value).slice(0, 200)} evidence={evidenceAt.get(cell.path)} />
      ),
  );
}

/** The row is read apart from the table, which it may leave when it has been corrected. */
function RowDialog({ id, number, onClose }: { id: string; number: number; onClose(): void }): ReactNode {
  const translate = useTranslations("extract");
  const page = useApi("GET /v1/extractions/{id}/rows", {
    params: { id },
    query: { limit: 1, cursor: String(number - 1) },
  });
  return (
    <Dialog title={translate("row", { number })} wide onClose={onClose}>
      <Loaded resource={page}>{({ items: [row] }) => row && <RowView id={id} row={row} />}</Loaded>
    </Dialog>
  );
}

export function BatchTable({ extraction, busy }: { extraction: Extraction; busy: boolean }): ReactNode {
  const { id, failed, doubtful } = extraction;
  const serverText = useServerText();
  const translate = useTranslations("extract");
  const [only, setOnly] = useState<"failed" | "doubtful">();
  const [cursors, setCursors] = useState<string[]>([]);
  const [opened, setOpened] = useState<number>();
  const page = useApi("GET /v1/extractions/{id}/rows", {
    params: { id },
    query: {
      limit: PAGE_SIZE,
      cursor: cursors.at(-1),
      status: only === "failed" ? only : undefined,
      doubtful: only === "doubtful" || undefined,
    },
    pollMs: () => busy && POLL_MS,
    // While busy, polling does the work. Afterwards, refetch whenever the extraction changes.
    rereadOn: busy || extraction,
  });

  function table({ items, nextCursor }: Page<Row>): ReactNode {
    const values = items.map(({ data }) => (data === undefined ? new Map<string, Cell>() : cellsOf(data)));
    const fields = columnsOf(values).slice(0, MAX_COLUMNS);
    const rows = items.map((row, index) => [
      <button
        key="open"
        className="link"
        aria-label={translate("row", { number: row.number })}
        onClick={() => setOpened(row.number)}
      >
        {row.number}
      </button>,
      <span key="status" className="tag" data-status={row.status}>
        {translate(`statuses.${row.status}`)}
      </span>,
      <Fragment key="text">
        {(row.recognizedText ?? row.text).slice(0, 200)}
        {row.error && (
          <p className="reason">
            {serverText(row.error.message)
              .replace(/^.*?(The last: |最后一次的问题：)/, "")
              .slice(0, 160)}
          </p>
        )}
      </Fragment>,
      ...valuesOf(
        row,
        fields.map((name) => values[index]?.get(name)),
      ),
    ]);
    return (
      <>
        <Grid
          label={translate("result")}
          columns={["#", translate("status"), translate("text"), ...fields]}
          rows={rows}
        />
        {(cursors.length > 0 || nextCursor) && (
          <div className="row spread">
            <button className="button" disabled={cursors.length === 0} onClick={() => setCursors(cursors.slice(0, -1))}>
              {translate("previous")}
            </button>
            <button
              className="button"
              disabled={!nextCursor}
              onClick={() => setCursors([...cursors, nextCursor ?? ""])}
            >
              {translate("next")}
            </button>
          </div>
        )}
      </>
    );
  }

  function filter(kind: "failed" | "doubtful", count: number, label: string): ReactNode {
    function change(isOn: boolean): void {
      setOnly(isOn ? kind : undefined);
      setCursors([]);
    }
    return (count > 0 || only === kind) && <CheckField label={label} value={only === kind} onChange={change} />;
  }

  return (
    <>
      {filter("failed", failed, translate("onlyFailed"))}
      {filter("doubtful", doubtful, translate("onlyDoubtful", { count: doubtful }))}
      <Loaded resource={page}>{table}</Loaded>
      {opened && <RowDialog id={id} number={opened} onClose={() => setOpened(undefined)} />}
    </>
  );
}

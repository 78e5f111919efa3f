import { useTranslations } from "next-intl";
import { Fragment, type ReactNode, useState } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { useServerText } from "@/components/kit/api/use-server-text";
import { Dialog } from "@/components/kit/controls/dialog";
import { CheckField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { cellText, flatten } from "@/lib/content/tables/flatten";
import type { Extraction, Row } from "@/lib/features/extraction/read-extractions";
import type { Page } from "@/lib/platform/storage/page";
import { columnsOf, Grid, MAX_COLUMNS } from "./data-view";
import { RowView } from "./row-view";

const PAGE_SIZE = 50;
const POLL_MS = 1000;

export function BatchTable({ extraction, busy }: { extraction: Extraction; busy: boolean }): ReactNode {
  const { id, failed } = extraction;
  const serverText = useServerText();
  const translate = useTranslations("extract");
  const [onlyFailed, setOnlyFailed] = useState(false);
  const [cursors, setCursors] = useState<string[]>([]);
  const [opened, setOpened] = useState<Row>();
  const page = useApi("GET /v1/extractions/{id}/rows", {
    params: { id },
    query: { limit: PAGE_SIZE, cursor: cursors.at(-1), status: onlyFailed ? "failed" : undefined },
    pollMs: () => busy && POLL_MS,
    // While busy, polling does the work. Afterwards, refetch whenever the extraction changes.
    rereadOn: busy || extraction,
  });

  function table({ items, nextCursor }: Page<Row>): ReactNode {
    const values = items.map(({ data }) => (data === undefined ? new Map<string, unknown>() : flatten(data)));
    const fields = columnsOf(values).slice(0, MAX_COLUMNS);
    const rows = items.map((row, index) => [
      <button
        key="open"
        className="link"
        aria-label={translate("row", { number: row.number })}
        onClick={() => setOpened(row)}
      >
        {row.number}
      </button>,
      <span key="status" className="tag" data-status={row.status}>
        {translate(`statuses.${row.status}`)}
      </span>,
      <Fragment key="text">
        {row.text.slice(0, 200)}
        {row.error && (
          <p className="reason">
            {serverText(row.error.message)
              .replace(/^.*?(The last: |最后一次的问题：)/, "")
              .slice(0, 160)}
          </p>
        )}
      </Fragment>,
      ...fields.map((name) => cellText(values[index]?.get(name)).slice(0, 200)),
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

  return (
    <>
      {(failed > 0 || onlyFailed) && (
        <CheckField
          label={translate("onlyFailed")}
          value={onlyFailed}
          onChange={(only) => {
            setOnlyFailed(only);
            setCursors([]);
          }}
        />
      )}
      <Loaded resource={page}>{table}</Loaded>
      {opened && (
        <Dialog title={translate("row", { number: opened.number })} wide onClose={() => setOpened(undefined)}>
          <RowView row={opened} />
        </Dialog>
      )}
    </>
  );
}

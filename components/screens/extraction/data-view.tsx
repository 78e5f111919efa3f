import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { cellText, flatten, rowsOf } from "@/lib/content/tables/flatten";

export const MAX_COLUMNS = 50;
const MAX_ROWS = 500;

export function Grid({
  label,
  columns,
  rows,
}: {
  label: string;
  columns: ReactNode[];
  rows: ReactNode[][];
}): ReactNode {
  return (
    <div className="grid" role="region" aria-label={label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {columns.map((name, index) => (
              <th key={index} scope="col">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((cells, row) => (
            <tr key={row}>
              {cells.map((cell, index) => (
                <td key={index}>
                  <div dir="auto">{cell}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export const columnsOf = (rows: Map<string, unknown>[]): string[] => [
  ...new Set(rows.flatMap((cells) => [...cells.keys()])),
];

const holdsObjects = (value: unknown): value is unknown[] =>
  Array.isArray(value) && value.some((item) => typeof item === "object" && item !== null);

/** A list as a table of its items, and an object as its fields one below the other. */
export function DataTable({ label, data }: { label: string; data: unknown }): ReactNode {
  const translate = useTranslations("extract");
  const rows = Array.isArray(data) ? rowsOf(data.slice(0, MAX_ROWS)) : [flatten(data)];
  const columns = columnsOf(rows);
  if (columns.length === 0) return <p className="hint">{translate("nothingFound")}</p>;
  const shown = columns.slice(0, Array.isArray(data) ? MAX_COLUMNS : MAX_ROWS);
  const hasHiddenRows = Array.isArray(data) && data.length > MAX_ROWS;
  const isTruncated = shown.length < columns.length || hasHiddenRows;
  const more = isTruncated && <p className="hint">{translate("shownInPart")}</p>;
  if (Array.isArray(data))
    return (
      <>
        <Grid
          label={label}
          columns={shown}
          rows={rows.map((cells) => shown.map((name) => cellText(cells.get(name))))}
        />
        {more}
      </>
    );
  return (
    <>
      <dl className="record">
        {shown.map((name) => {
          const value = rows[0]?.get(name);
          return (
            <div key={name} data-wide={holdsObjects(value)}>
              <dt>{name}</dt>
              <dd dir="auto">{holdsObjects(value) ? <DataTable label={name} data={value} /> : cellText(value)}</dd>
            </div>
          );
        })}
      </dl>
      {more}
    </>
  );
}

import { useTranslations } from "next-intl";
import { Fragment, type ReactNode } from "react";
import { type Cell, cellText, rowsOf } from "@/lib/content/tables/flatten";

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

interface Props {
  label: string;
  data: unknown;
  /** Where `data` is in the whole result. */
  path?: string;
  /** Shows one text, number or truth value. By default, as its text. */
  show?(cell: Cell): ReactNode;
}

function CellView({ cell, show }: { cell: Cell | undefined; show: Props["show"] }): ReactNode {
  if (!cell || !show) return cellText(cell?.value);
  const { value, path } = cell;
  if (typeof value !== "object" || value === null) return show(cell);
  const inner = Array.isArray(value)
    ? value.slice(0, MAX_ROWS).map((each, index) => ({ value: each as unknown, path: `${path}/${index}` }))
    : [...(rowsOf(value, path)[0]?.values() ?? [])];
  if (inner[0]?.path === path || inner.length === 0) return cellText(value);
  return inner.map((each, index) => (
    <Fragment key={each.path}>
      {index > 0 && "; "}
      <CellView cell={each} show={show} />
    </Fragment>
  ));
}

/** A list as a table of its items, and an object as its fields one below the other. */
export function DataTable({ label, data, path, show }: Props): ReactNode {
  const translate = useTranslations("extract");
  const rows = rowsOf(Array.isArray(data) ? data.slice(0, MAX_ROWS) : data, path);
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
          rows={rows.map((cells) => shown.map((name) => <CellView key={name} cell={cells.get(name)} show={show} />))}
        />
        {more}
      </>
    );
  return (
    <>
      <dl className="record">
        {shown.map((name) => {
          const cell = rows[0]?.get(name);
          const value = cell?.value;
          return (
            <div key={name} data-wide={holdsObjects(value)}>
              <dt>{name}</dt>
              <dd dir="auto">
                {holdsObjects(value) ? (
                  <DataTable label={name} data={value} path={cell?.path} show={show} />
                ) : (
                  <CellView cell={cell} show={show} />
                )}
              </dd>
            </div>
          );
        })}
      </dl>
      {more}
    </>
  );
}

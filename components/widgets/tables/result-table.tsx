import { ArrowDown, ArrowUp } from "lucide-react";
import { useLocale, useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { QueryResult, TableValue } from "@/lib/base/domain/file";
import "./tables.css";

export interface Sorting {
  column: number;
  direction: "ascending" | "descending";
}

const ROWS_AT_ONCE = 100;
const MAX_DECIMALS = 6;
const MAX_SHOWN_LENGTH = 500;
const NOT_AN_AMOUNT = /(^|[\W_])(id|no|nr|number|code|zip)$|[a-z]I[dD]$/i;

/** Empty cells come last in either direction. */
export function sortedRows(rows: TableValue[][], sorting: Sorting | undefined, locale: string): TableValue[][] {
  if (!sorting) return rows;
  const { compare } = new Intl.Collator(locale, { numeric: true });
  const sign = sorting.direction === "ascending" ? 1 : -1;
  return rows.toSorted(({ [sorting.column]: first = null }, { [sorting.column]: second = null }) => {
    if (first === null || second === null) return Number(first === null) - Number(second === null);
    const areNumbers = typeof first === "number" && typeof second === "number";
    return sign * (areNumbers ? first - second : compare(String(first), String(second)));
  });
}

/** One count of decimals for a column, so that its numbers line up. Small numbers keep their digits. */
function formatOf(values: TableValue[], locale: string): Intl.NumberFormat {
  const numbers = values.filter((value) => typeof value === "number");
  const hasSmall = numbers.some((value) => value !== 0 && Math.abs(value) < 0.01);
  const decimals = Math.min(
    MAX_DECIMALS,
    numbers.reduce((most, value) => Math.max(most, String(value).split(".")[1]?.length ?? 0), 0),
  );
  const digits = hasSmall
    ? { maximumSignificantDigits: 15 }
    : { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return new Intl.NumberFormat(locale, { ...digits, useGrouping: "min2" });
}

interface Props extends QueryResult {
  label: string;
  sorting?: Sorting;
  /** Without it, the table cannot be sorted. */
  onSort?(sorting: Sorting): void;
}

export function ResultTable({ label, columns, rows, sorting, onSort }: Props): ReactNode {
  const translate = useTranslations("tables");
  const locale = useLocale();
  const [count, setCount] = useState(ROWS_AT_ONCE);
  const shown = rows.slice(0, count);
  const isNumeric = columns.map((_, index) => shown.some((row) => typeof row[index] === "number"));
  const formats = columns.map((name, index) =>
    isNumeric[index] && !NOT_AN_AMOUNT.test(name)
      ? formatOf(
          shown.map((row) => row[index] ?? null),
          locale,
        )
      : undefined,
  );

  function textOf(value: TableValue, format: Intl.NumberFormat | undefined): string {
    if (typeof value === "number" && format) return format.format(value);
    const text = String(value ?? "");
    return text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH)}…` : text;
  }

  function headOf(name: string, column: number): ReactNode {
    const direction = sorting?.column === column ? sorting.direction : undefined;
    const sort = (): void => onSort?.({ column, direction: direction === "ascending" ? "descending" : "ascending" });
    return (
      <th key={column} scope="col" aria-sort={direction} data-numeric={isNumeric[column]}>
        {onSort ? (
          <button type="button" onClick={sort}>
            {name}
            {direction && (direction === "ascending" ? <ArrowUp /> : <ArrowDown />)}
          </button>
        ) : (
          name
        )}
      </th>
    );
  }

  return (
    <div className="result-table" role="group" aria-label={label} tabIndex={0}>
      <table>
        <thead>
          <tr>{columns.map(headOf)}</tr>
        </thead>
        <tbody>
          {shown.map((row, index) => (
            <tr key={index}>
              {row.map((value, column) => (
                <td key={column} dir="auto" data-numeric={isNumeric[column]}>
                  {textOf(value, formats[column])}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {count < rows.length && (
        <button type="button" className="button" onClick={() => setCount(count * 3)}>
          {translate("moreRows")}
        </button>
      )}
    </div>
  );
}

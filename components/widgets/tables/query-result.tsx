import { ChartColumn, Download } from "lucide-react";
import { useLocale, useTranslations } from "next-intl";
import { type ReactNode, useMemo, useState } from "react";
import { useServerText } from "@/components/kit/api/use-server-text";
import { lazyPart } from "@/components/kit/browser/lazy-part";
import { saveFile } from "@/components/kit/browser/save-file";
import { Notice } from "@/components/kit/controls/notice";
import { rowsAsCsv } from "@/components/kit/markdown/table-export";
import type { QueryResult, TableValue } from "@/lib/base/domain/file";
import { type Chart, chartProblem, chartSpec, suggestedChart } from "@/lib/base/drawings/query-chart";
import { spreadsheetText } from "@/lib/base/text/spreadsheet-text";
import { ResultTable, sortedRows, type Sorting } from "./result-table";

const Drawing = lazyPart(async () => (await import("@/components/kit/blocks/drawing")).Drawing);

const cellOf = (value: TableValue): string =>
  typeof value === "string" ? spreadsheetText(value) : String(value ?? "");

/** A query's rows, and the chart that the model asked for or that suits them. */
export function QueryResultView({ result, chart }: { result: QueryResult; chart: Chart | undefined }): ReactNode {
  const translate = useTranslations("tables");
  const serverText = useServerText();
  const locale = useLocale();
  const [sorting, setSorting] = useState<Sorting>();
  const [wantsChart, setWantsChart] = useState(false);
  const sorted = useMemo(
    () => ({ ...result, rows: sortedRows(result.rows, sorting, locale) }),
    [result, sorting, locale],
  );
  const problem = chart && chartProblem(chart, result);
  const asked = problem ? undefined : chart;
  const suggested = useMemo(() => suggestedChart(result), [result]);
  const drawn = asked ?? (wantsChart ? suggested : undefined);
  const { columns, rows, truncated } = sorted;

  function download(): void {
    const csv = rowsAsCsv([columns, ...rows].map((row) => row.map(cellOf)));
    saveFile("result.csv", new Blob([csv], { type: "text/csv" }));
  }

  return (
    <>
      <ResultTable {...sorted} label={translate("result")} sorting={sorting} onSort={setSorting} />
      <div className="result-foot">
        <span className="hint">{translate(truncated ? "firstRows" : "rows", { count: rows.length })}</span>
        {suggested && !asked && (
          <button
            type="button"
            className="button"
            aria-expanded={wantsChart}
            onClick={() => setWantsChart(!wantsChart)}
          >
            <ChartColumn />
            {translate("chart")}
          </button>
        )}
        <button type="button" className="button" onClick={download}>
          <Download />
          {translate("download")}
        </button>
      </div>
      {problem && rows.length > 1 && (
        <Notice kind="info">{translate("noChart", { reason: serverText(problem) })}</Notice>
      )}
      {drawn && (
        <div className="result-chart">
          <Drawing kind="vega-lite" source={chartSpec(drawn, drawn.type === "bar" ? sorted : result)} />
        </div>
      )}
    </>
  );
}

import type { QueryResult, TableValue } from "@/lib/base/domain/file";
import { namesOfLater } from "@/lib/base/domain/tool";
import type { ToolRun } from "@/lib/base/message/tool-parts";

export const chartTypes = ["bar", "line", "area", "point", "pie"] as const;

/** How to draw a query's result. The fields name its columns. */
export interface Chart {
  type: (typeof chartTypes)[number];
  x: string;
  y: string;
  series?: string;
  title?: string;
}

const MAX_POINTS = 5000;
const THEME_COLOURS = 10;
const MAX_CATEGORIES = 200;
const DAY = /^\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d)?$/;

export const isQuery = ({ name, arguments: values }: Pick<ToolRun, "name" | "arguments">): boolean =>
  namesOfLater("query_tables").includes(name) && typeof values.sql === "string";

/** A user's own tool of the same name may give anything. */
export function asQueryResult(value: unknown): QueryResult | undefined {
  const { columns, rows } = (value ?? {}) as Partial<QueryResult>;
  const isValue = (cell: unknown): boolean => cell === null || typeof cell !== "object";
  const hasColumns = Array.isArray(columns) && columns.every((name) => typeof name === "string");
  const hasRows = Array.isArray(rows) && rows.every((row) => Array.isArray(row) && row.every(isValue));
  return hasColumns && hasRows ? (value as QueryResult) : undefined;
}

export function chartOf({ arguments: values }: Pick<ToolRun, "arguments">): Chart | undefined {
  const chart = (values.chart ?? {}) as Chart;
  const hasColumns = [chart.x, chart.y, chart.series ?? ""].every((name) => typeof name === "string");
  const series = chart.series && chart.series !== chart.y ? chart.series : undefined;
  return chartTypes.includes(chart.type) && hasColumns ? { ...chart, series } : undefined;
}

function valuesOf({ columns, rows }: QueryResult, name: string): TableValue[] | undefined {
  const index = columns.findIndex((column) => column.toLowerCase() === name.toLowerCase());
  return index < 0 ? undefined : rows.map((row) => row[index] ?? null);
}

const areNumbers = (values: TableValue[] = []): boolean => values.every((value) => typeof value !== "string");

function scaleOf({ type }: Chart, values: TableValue[]): "nominal" | "quantitative" | "temporal" {
  if (type === "bar" || type === "pie") return "nominal";
  if (areNumbers(values)) return "quantitative";
  return values.every((value) => value === null || DAY.test(String(value))) ? "temporal" : "nominal";
}

/** A model that wants its bars to lie flat gives the numbers as x. */
function upright(chart: Chart, result: QueryResult): Chart {
  const isTurned = !areNumbers(valuesOf(result, chart.y)) && areNumbers(valuesOf(result, chart.x));
  return isTurned ? { ...chart, x: chart.y, y: chart.x } : chart;
}

export function chartProblem(given: Chart, result: QueryResult): string | undefined {
  const chart = upright(given, result);
  const missing = [chart.x, chart.y, chart.series].find((name) => name !== undefined && !valuesOf(result, name));
  if (missing !== undefined) return `The result has no column “${missing}”. It has: ${result.columns.join(", ")}.`;
  if (result.rows.length === 0) return "The result has no rows.";
  if (!areNumbers(valuesOf(result, chart.y))) return `The column “${chart.y}” does not hold numbers.`;
  const across = valuesOf(result, chart.x) ?? [];
  const categories = scaleOf(chart, across) === "nominal" ? new Set(across).size : 0;
  const isTooMuch = result.truncated || result.rows.length > MAX_POINTS || categories > MAX_CATEGORIES;
  return isTooMuch ? "The result has too many rows for a chart. Group them first." : undefined;
}

/** The chart that suits a result, if it has a column of labels and one of numbers. */
export function suggestedChart(result: QueryResult): Chart | undefined {
  const [x, ...others] = result.columns;
  const y = others.find((name) => areNumbers(valuesOf(result, name)));
  if (x === undefined || y === undefined || result.rows.length < 2) return undefined;
  const isTimeline = valuesOf(result, x)?.every((value) => /^\d{4}-\d\d/.test(String(value)));
  const series = others.slice(0, others.indexOf(y))[0];
  const chart: Chart = { type: isTimeline ? "line" : "bar", x, y, series };
  return chartProblem(chart, result) ? undefined : chart;
}

/** A Vega-Lite specification that holds only the columns that it draws. The chart must have no problem. */
export function chartSpec(given: Chart, result: QueryResult): string {
  const chart = upright(given, result);
  const [across = [], up = [], groups] = [chart.x, chart.y, chart.series].map((name) =>
    name ? valuesOf(result, name) : undefined,
  );
  const type = scaleOf(chart, across);
  const sum = up.reduce<number>((total, value) => total + Number(value), 0);
  function placeOf(value: TableValue, index: number): TableValue {
    if (chart.type === "pie") return `${((100 * Number(up[index])) / sum).toFixed(1)}% ${value ?? "–"}`;
    return type === "nominal" ? (value ?? "–") : value;
  }
  const values = across.map((x, index) => ({
    x: placeOf(x, index),
    y: up[index],
    series: groups && (groups[index] ?? "–"),
  }));
  const colours =
    new Set(chart.type === "pie" ? across : groups).size > THEME_COLOURS ? { scheme: "tableau20" } : undefined;

  const labelLength = across.reduce<number>((length, label) => length + String(label).length + 2, 0);
  const isYears = type === "quantitative" && across.every(Number.isInteger);
  const axis =
    type === "nominal"
      ? { labelAngle: labelLength > 45 ? -45 : 0, labelOverlap: chart.type !== "bar" }
      : { format: isYears ? "d" : undefined };
  const x = { field: "x", type, title: chart.x, sort: null };
  const y = { field: "y", type: "quantitative", title: chart.y };
  const color = groups && { field: "series", type: "nominal", title: chart.series, scale: colours };
  const scale = type === "quantitative" ? { zero: false } : undefined;
  const encoding =
    chart.type === "pie" ? { theta: y, color: { ...x, scale: colours } } : { x: { ...x, axis, scale }, y, color };
  const marks = {
    bar: "bar",
    area: "area",
    point: "circle",
    pie: "arc",
    line: { type: "line", point: values.length <= 60 },
  };
  return JSON.stringify({ title: chart.title, mark: marks[chart.type], encoding, data: { values } });
}

/** The specification of the chart that a call asked for, if it could be drawn. `result` is the call's, loaded. */
export function chartSpecOf(run: ToolRun, result: unknown): string | undefined {
  const chart = isQuery(run) ? chartOf(run) : undefined;
  const table = chart && asQueryResult(result);
  return chart && table && !chartProblem(chart, table) ? chartSpec(chart, table) : undefined;
}

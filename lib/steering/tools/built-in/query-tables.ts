import { chartOf, chartProblem, chartTypes } from "@/lib/base/drawings/query-chart";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { estimateTableTokens } from "@/lib/base/text/table-tokens";
import type { QueryResult } from "@/lib/base/domain/file";
import { MAX_SQL_LENGTH, queryFiles } from "@/lib/content/files/file-tables";
import { argumentsSchema, type RegisteredTool } from "../tool";

const LOAD_AND_QUERY_MS = 300_000;
const CHART_SHOWN = "The user sees the chart. Do not draw it again.";

const column = (description: string): object => ({ type: "string", maxLength: 500, description });

/** As many whole rows as fit. Undefined if the result can be sent as it is. */
function forModel({ columns, rows, truncated }: QueryResult, room: number, note?: string): string | undefined {
  let left = room * 0.9 - estimateTokens(JSON.stringify(columns)) - 60;
  const firstOver = rows.findIndex((row) => (left -= estimateTableTokens(JSON.stringify(row))) < 0);
  if (firstOver < 0 && !truncated) return note && JSON.stringify({ note, columns, rows });
  const shown = firstOver < 0 ? rows : rows.slice(0, Math.max(1, firstOver));
  const total = truncated ? `more than ${rows.length}` : rows.length;
  const cut = `These are only the first ${shown.length} of ${total} rows. Use SQL to count or add up.`;
  return JSON.stringify({ note: note ? `${cut} ${note}` : cut, columns, rows: shown });
}

export const queryTables: RegisteredTool = {
  name: "query_tables",
  description:
    "Runs one SQLite SELECT on the attached tables. Use it for every total, count or average. The user sees the result. For a chart, give chart too, and never copy numbers into one.",
  parameters: argumentsSchema(
    {
      sql: { type: "string", minLength: 1, maxLength: MAX_SQL_LENGTH },
      chart: argumentsSchema(
        {
          type: { type: "string", enum: chartTypes },
          x: column("The result's column of categories or dates."),
          y: column("The result's column of numbers."),
          series: column("A column whose values each get a colour."),
          title: { type: "string", maxLength: 200 },
        },
        "type",
        "x",
        "y",
      ),
    },
    "sql",
  ),
  source: "built-in",
  approval: "always",
  timeoutMs: LOAD_AND_QUERY_MS,
  async call(values, { user, signal }, calling) {
    const chart = chartOf({ arguments: values });
    const result = await queryFiles(user, (await calling?.reply.files()) ?? [], String(values.sql), signal);
    const problem = chart && chartProblem(chart, result);
    const chartNote = problem ? `The chart was not drawn: ${problem}` : CHART_SHOWN;
    // Small models ask for a chart of a single number too, and would try again and again.
    const note = chart && !(problem && result.rows.length === 1) ? chartNote : undefined;
    return { result, forModel: forModel(result, calling?.reply.room ?? Infinity, note) };
  },
};

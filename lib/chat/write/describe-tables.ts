import type { TableFacts } from "@/lib/base/domain/file";
import { cutToTokens } from "@/lib/base/text/estimate-tokens";
import type { TableFile } from "@/lib/content/files/file-tables";
import { quoteName, tableName } from "@/lib/content/typed-tables/table-names";
import { quote } from "@/lib/models/prompts/quote";

const TYPE_WORDS: Record<TableFacts["columns"][number]["type"], string> = {
  text: "text",
  integer: "integer",
  number: "real",
  boolean: "1 or 0",
  date: "date as text",
  datetime: "date and time as text",
};

function describeTable(name: string, { rowCount, columns, sample, notes }: TableFacts): string {
  const typed = columns.map(
    ({ name, type, unit }) => `${quoteName(name)} (${TYPE_WORDS[type]}${unit ? `, in ${unit}` : ""})`,
  );
  return [
    `Table ${quoteName(name)} has ${rowCount} rows.`,
    `Columns: ${typed.join(", ")}`,
    ...notes.map((note) => `Note: ${note}`),
    "First rows:",
    ...sample.map((row) => JSON.stringify(row)),
  ].join("\n");
}

/** What a model needs to write SQL for a file, in at most about `tokens`. */
export function describeTables({ file, stem, tables }: TableFile, toolName: string, tokens: number): string {
  const all = tables.map((table, index) => describeTable(tableName(stem, index, table.sheet), table));
  const problem = file.details.tableProblem ? [`Left out: ${file.details.tableProblem}`] : [];
  const whole = [...problem, ...all].join("\n\n");
  const text = cutToTokens(whole, tokens);
  const rest = text === whole ? "" : " This outline is cut short: SELECT sql FROM sqlite_schema gives all of it.";
  return `${quote("file", { name: file.name }, text)}\n[To answer from this file, call ${toolName} with SQL. Never add up rows yourself.${rest}]`;
}

import { mapYielding, ownTurn } from "@/lib/base/process/yielding";
import { nestsTooDeep } from "@/lib/base/text/nesting";
import { isObject } from "@/lib/models/json-schema/json-schema";
import { readCsv } from "./read-csv";
import { bareText, requireSize, type Table, unreadable } from "./table";

const MAX_CELLS = 5_000_000;

/** Parses JSON, keeping numbers of over 15 characters as strings: they are usually ids, and would be rounded. */
export function parseJson(json: string): unknown {
  if (!/\d{16}/.test(json)) return JSON.parse(json);
  return JSON.parse(json, (_name, value: unknown, context?: { source?: string }) =>
    typeof value === "number" && (context?.source?.length ?? 0) > 15 ? context?.source : value,
  );
}

async function recordsOf(text: string): Promise<unknown[]> {
  try {
    const whole = parseJson(text);
    const [only, ...others] = isObject(whole) ? Object.values(whole) : [whole];
    return Array.isArray(only) && others.length === 0 ? only : [whole];
  } catch {
    const lines = await mapYielding(text.split("\n"), (line, index) => {
      try {
        return line.trim() ? [parseJson(line)] : [];
      } catch (error) {
        throw unreadable(`Line ${index + 1} is not valid JSON: ${(error as Error).message}.`);
      }
    });
    return lines.flat();
  }
}

async function readJsonLines(text: string): Promise<Table> {
  const names = new Set<string>();
  const records = await mapYielding(await recordsOf(text), (given) => {
    const record = isObject(given) ? given : { text: given };
    if (nestsTooDeep([record])) throw unreadable("The file's JSON nests too deep.");
    for (const name of Object.keys(record)) names.add(name);
    return record;
  });
  const columns = [...names];
  requireSize(records.length, columns.length);
  if (records.length * columns.length > MAX_CELLS) throw unreadable("The lines have too many different fields.");
  const cellOf = (value: unknown): string => {
    if (typeof value === "string") return value.trim();
    return value === null ? "" : JSON.stringify(value);
  };
  const rows = await mapYielding(records, (record) =>
    columns.map((name) => (Object.hasOwn(record, name) ? cellOf(record[name]) : "")),
  );
  return { columns, rows: rows.filter((row) => row.some(Boolean)), skipped: [] };
}

/** Reads CSV, JSON Lines or a JSON list, as people save them. */
export async function readTable(
  { text: given, mediaType }: { text: string; mediaType: string },
  headerRow?: number,
): Promise<Table> {
  await ownTurn();
  const text = bareText(given);
  await ownTurn();
  const isJson = mediaType.startsWith("application/json") || /^\s*(\[\s*)?\{\s*"/.test(text);
  const table = isJson ? await readJsonLines(text) : await readCsv(text, headerRow);
  requireSize(table.rows.length, table.columns.length);
  if (table.rows.length === 0) throw unreadable("The file has no rows below its header.");
  return table;
}

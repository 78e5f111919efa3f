import { parseJson } from "@/lib/content/tables/read-table";
import { requireSize, unreadable } from "@/lib/content/tables/table";
import { isObject } from "@/lib/models/json-schema/json-schema";
import { type Cell, type Grid, plainText } from "./grid";

type JsonRecord = Record<string, unknown>;

const STRING_OR_SLIP = /"(?:[^"\\]|\\.)*"|-?\b(?:NaN|Infinity)\b|,(?=\s*[}\]])/g;

/** Also takes a comma after the last item, and the NaN and Infinity that Python writes. */
function parseLeniently(json: string): unknown {
  try {
    return parseJson(json);
  } catch {
    return parseJson(
      json.replace(STRING_OR_SLIP, (found) => {
        if (found === ",") return "";
        return found.startsWith('"') ? found : `"${found}"`;
      }),
    );
  }
}

/** The records of one list, which may be an object's only field. Undefined if the text is anything else. */
function listIn(text: string): JsonRecord[] | undefined {
  try {
    const whole = /^\s*\[/.test(text) ? parseLeniently(text) : parseJson(text);
    const [only, ...others] = isObject(whole) ? Object.values(whole) : [whole];
    return Array.isArray(only) && others.length === 0 && only.every(isObject) ? only : undefined;
  } catch {
    return undefined;
  }
}

function recordOn(line: string, index: number): JsonRecord[] {
  if (/^\s*(\/\/|#|$)/.test(line)) return [];
  try {
    const value = parseLeniently(line.replace(/,\s*$/, ""));
    return [isObject(value) ? value : { value }];
  } catch (error) {
    throw unreadable(`Line ${index + 1} is not valid JSON: ${(error as Error).message}.`);
  }
}

function cellOf(value: unknown): Cell {
  if (typeof value === "number") return value;
  if (typeof value === "string") return plainText(value).trim();
  return value === null ? "" : JSON.stringify(value);
}

/** A nested value stays JSON, which SQL can look into. Undefined for a JSON document that is no list of records. */
export function jsonGrid(text: string, isLines: boolean): Grid | undefined {
  const records = listIn(text) ?? (isLines ? text.split("\n").flatMap(recordOn) : undefined);
  if (!records) return undefined;
  const found = new Set<string>();
  for (const record of records) for (const name of Object.keys(record)) found.add(name);
  requireSize(0, found.size);
  const names = [...found];
  const cellsOf = (record: JsonRecord): Cell[] =>
    names.map((name) => (Object.hasOwn(record, name) ? cellOf(record[name]) : ""));
  return {
    names: names.map((name) => plainText(name).trim()),
    likelyMark: ".",
    read: (visit) => void records.some((record, index) => visit(cellsOf(record), index + 1)),
  };
}

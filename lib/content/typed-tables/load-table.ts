import type { Database, Statement } from "better-sqlite3";
import type { ColumnType, TableFacts, TableValue } from "@/lib/base/domain/file";
import { formatCount } from "@/lib/base/text/format-count";
import { readBody } from "./body-rows";
import { isMissing } from "./column-survey";
import { type Cell, type Grid, isFilled } from "./grid";
import { findHeading, type Heading } from "./heading";
import { andMore, shortened, tallied, type Tally } from "./notes";
import { type PlannedColumn, planTable, type TablePlan } from "./plan-table";
import { quoteName } from "./table-names";
import { TotalRows } from "./total-rows";

const SURVEYED_ROWS = 1000;
const SAMPLE_ROWS = 3;
const VALUES_AT_ONCE = 200;
const MAX_NOTES = 20;

const SQL_TYPES: Record<ColumnType, string> = {
  text: "TEXT",
  integer: "INTEGER",
  number: "REAL",
  boolean: "INTEGER",
  date: "TEXT",
  datetime: "TEXT",
};

/** A row has proved the plan wrong. */
class Misfit extends Error {}

const isAmount = ({ type }: PlannedColumn): boolean => type === "integer" || type === "number";

/** Inserts many rows with each statement, which halves the time. */
function createInserter(database: Database, name: string, width: number) {
  const statementFor = (rows: number): Statement => {
    const marks = `(${Array<string>(width).fill("?").join()})`;
    return database.prepare(`insert into ${quoteName(name)} values ${Array<string>(rows).fill(marks).join()}`);
  };
  const rowsAtOnce = Math.ceil(VALUES_AT_ONCE / width);
  const full = statementFor(rowsAtOnce);
  const values = Array<TableValue>(rowsAtOnce * width).fill(null);
  let length = 0;
  return {
    add(value: TableValue): void {
      values[length++] = value;
      if (length < values.length) return;
      full.run(...values);
      length = 0;
    },
    finish(): void {
      if (length > 0) statementFor(length / width).run(values.slice(0, length));
    },
  };
}

function unreadNote({ name, rest }: PlannedColumn, tally: Tally): string {
  const what = `In “${name}”, row ${tally.row} holds “${tally.text}”, which counts as empty.${andMore(tally)}`;
  return [what, ...(rest ? [`The column “${rest}” has such cells as they are written.`] : [])].join(" ");
}

function insertRows(database: Database, name: string, grid: Grid, heading: Heading, plan: TablePlan) {
  const { columns, unused, width, isFinal } = plan;
  const inserter = createInserter(database, name, columns.length + columns.filter(({ rest }) => rest).length);
  const placesOf = (chosen: PlannedColumn[]): number[] => chosen.map(({ place }) => place);
  const totals = new TotalRows(placesOf(columns.filter(isAmount)), placesOf(columns.filter((each) => !isAmount(each))));
  const unread = new Map<PlannedColumn, Tally>();
  const values = Array<TableValue>(width).fill(null);
  const first = columns[0] as PlannedColumn;
  let rowCount = 0;
  let gapsInFirst = 0;

  function outgrowsPlan(cells: Cell[]): boolean {
    const isWider = cells.length > width && cells.findLastIndex(isFilled) >= width;
    return isWider || unused.some((place) => isFilled(cells[place]) && !isMissing(String(cells[place])));
  }
  /** Returns what goes into the column for the rest. */
  function noteUnread(column: PlannedColumn, text: string, row: number): TableValue {
    if (!isFinal && !isMissing(text)) throw new Misfit();
    unread.set(column, tallied(unread.get(column), row, text));
    return text;
  }

  const notes = readBody(grid, heading, (cells, row, isLast) => {
    if (!isFinal && outgrowsPlan(cells)) throw new Misfit();
    for (const { place, convert } of columns) {
      const cell = cells[place] ?? "";
      values[place] = cell === "" ? null : (convert(cell) ?? null);
    }
    if (!grid.names && !totals.isData(cells, values, row, isLast)) return;
    rowCount++;
    if (values[first.place] === null) gapsInFirst++;
    for (const column of columns) {
      const value = values[column.place] as TableValue;
      const isUnread = value === null && isFilled(cells[column.place]);
      const rest = isUnread ? noteUnread(column, String(cells[column.place]), row) : null;
      inserter.add(value);
      if (column.rest) inserter.add(rest);
    }
  });
  inserter.finish();
  const mayBeMerged = !grid.names && first.type === "text" && gapsInFirst * 4 >= rowCount && gapsInFirst < rowCount;
  if (mayBeMerged)
    notes.push(
      `“${first.name}” is empty in ${formatCount(gapsInFirst)} of the rows. If those cells were merged, fill them in first.`,
    );
  const unreadNotes = [...unread].map(([column, tally]) => unreadNote(column, tally));
  return { rowCount, notes: [...totals.notes(), ...notes, ...unreadNotes] };
}

function load(database: Database, name: string, grid: Grid, heading: Heading, plan: TablePlan): TableFacts {
  const columns = plan.columns.flatMap(({ name, type, unit, rest }): TableFacts["columns"] => [
    { name, type, ...(unit && { unit }) },
    ...(rest ? [{ name: rest, type: "text" as const }] : []),
  ]);
  const definitions = columns.map((column) => `${quoteName(column.name)} ${SQL_TYPES[column.type]}`);
  database.exec(`create table ${quoteName(name)} (${definitions.join(", ")})`);
  const inserted = insertRows(database, name, grid, heading, plan);
  const first = database
    .prepare(`select * from ${quoteName(name)} limit ${SAMPLE_ROWS}`)
    .raw()
    .all() as TableValue[][];
  const notes = [...heading.notes, ...inserted.notes, ...[grid, ...plan.columns].flatMap(({ note }) => note ?? [])];
  const surplus = notes.length > MAX_NOTES ? [`Further notes of this kind: ${notes.length - MAX_NOTES}.`] : [];
  return {
    ...(grid.sheet !== undefined && { sheet: grid.sheet }),
    rowCount: inserted.rowCount,
    columns,
    sample: first.map((row) => row.map((value) => (typeof value === "string" ? shortened(value) : value))),
    notes: [...notes.slice(0, MAX_NOTES), ...surplus],
  };
}

/**
 * Makes a typed table of a grid, or nothing if that fails. The first rows mostly settle the types. Where they leave a
 * doubt, or a later row proves them wrong, all rows are surveyed.
 */
export function loadTable(database: Database, name: string, grid: Grid): TableFacts | undefined {
  const heading = findHeading(grid);
  const loadBy = database.transaction((plan: TablePlan) =>
    plan.columns.length > 0 ? load(database, name, grid, heading, plan) : undefined,
  );
  const guess = planTable(grid, heading, SURVEYED_ROWS);
  const isSure = guess.isFinal || guess.columns.every(({ note, hasMisfits }) => !note && !hasMisfits);
  try {
    if (isSure) return loadBy(guess);
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
  }
  return loadBy(planTable(grid, heading, Infinity));
}

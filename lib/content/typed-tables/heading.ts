import {
  beginsWithHeader,
  isNumeric,
  layoutOf,
  looksLikeHeader,
  namesOf,
  usedWidth,
} from "@/lib/content/tables/find-header";
import { isMissing } from "./column-survey";
import type { Grid } from "./grid";
import { rowText } from "./notes";
import { parseWritten } from "./numbers";

/** What stands above a table's data. */
export interface Heading {
  /** The data begins after the row of this number. */
  lastRow: number;
  /** The header as it is written. Empty if there is none. */
  cells: string[];
  /** Names the first `width` columns, each differently. */
  namesFor(width: number): string[];
  units: string[];
  /** For each place, whether its column holds mostly numbers or dates. */
  isAmount?: boolean[];
  notes: string[];
}

interface TopRow {
  cells: string[];
  row: number;
}

const SAMPLE_ROWS = 200;
const MAX_UNIT_LENGTH = 15;
const MONTH = /^\d{4}[-/]\d\d?\b/;
const YEAR = /^(19|20)\d\d$/;
const UNIT = /[\p{Sc}%°/]|^([A-Z]{3}|[kcmµ]?[gmlst]|[kM]?Wh?|h|min|pcs|lbs?|Stk\.?|[万千]?元|[个件吨])$/u;
const MAX_PREAMBLE_ROWS = 25;
const UNITS_LABEL = /^(units?|einheit(en)?|unités?|unidad(es)?|单位|單位|単位):?$/i;

const isAmount = (cell: string): boolean => (isNumeric(cell) ? /\d/.test(cell) : parseWritten(cell) !== undefined);
const isBlank = (cell: string): boolean => /^[-–—]?$/.test(cell);
const isBracketed = (cell: string): boolean => /^[[(]\D.*[\])]$/.test(cell);
const hasRepeats = (names: string[]): boolean => new Set(names.filter(Boolean)).size < names.filter(Boolean).length;

/** For each column, whether it holds mostly numbers or dates. */
function amountColumns(rows: string[][]): boolean[] {
  return (rows[0] ?? []).map((_, index) => {
    const cells = rows.map((row) => row[index] ?? "").filter(Boolean);
    return cells.filter(isAmount).length * 2 > cells.length;
  });
}

/** The cells of a row that stand above amounts, if none of them is one itself. */
function wordsAboveAmounts(row: string[], below: string[][]): string[] {
  const isAmountColumn = amountColumns(below);
  const cells = row.filter((_, index) => isAmountColumn[index]);
  return cells.some(isAmount) ? [] : cells;
}

function isUnitsRow([row = [], ...below]: string[][]): boolean {
  const words = wordsAboveAmounts(row, below);
  const units = words.filter((word) => word && !isMissing(word));
  if (words.length === 0 || units.some((unit) => unit.length > MAX_UNIT_LENGTH || /\d\d/.test(unit))) return false;
  if (units.length === 0) return row.every(isBlank);
  const others = row.filter((cell) => !words.includes(cell));
  const hasNoData = others.every((cell) => isBlank(cell) || isBracketed(cell) || UNITS_LABEL.test(cell));
  const isUnit = (word: string): boolean => isBracketed(word) || UNIT.test(word);
  return hasNoData || (units.length > 1 && units.every(isUnit));
}

/** Whether the first row only names groups of the columns that the second names. */
function isGroupRow([upper = [], lower = [], ...below]: string[][]): boolean {
  const words = wordsAboveAmounts(lower, below);
  const namesEach = words.length > 0 && words.every((word) => word && !isMissing(word));
  const spansColumns = hasRepeats(upper) || upper.slice(upper.findIndex(Boolean), usedWidth(lower)).includes("");
  return spansColumns && namesEach && looksLikeHeader(lower);
}

/** Puts the group's name before a name that occurs twice, and in the place of a missing one. */
function withGroups(names: string[], groups: string[]): string[] {
  return names.map((name, index) => {
    if (!name) return groups[index] ?? "";
    const isRepeated = names.indexOf(name) !== names.lastIndexOf(name);
    const group = groups.slice(0, index + 1).findLast(Boolean);
    return isRepeated && group ? `${group} ${name}` : name;
  });
}

function hasHeader(rows: string[][]): boolean {
  const [first = [], second = []] = rows;
  const namesMonths = first.some((cell, index) => MONTH.test(cell) && second[index] && !MONTH.test(second[index]));
  if (namesMonths) return true;
  const isAmountColumn = amountColumns(rows.slice(1));
  const aboveAmounts = first.filter((_, index) => isAmountColumn[index]);
  if (aboveAmounts.some((cell) => cell && !isAmount(cell) && !isMissing(cell))) return true;
  const startsWithData = aboveAmounts.some((cell) => isAmount(cell) && !YEAR.test(cell));
  return !startsWithData && beginsWithHeader(rows);
}

/** Where the table begins, if a blank row parts it from names with their values, as in a bank's statement. */
function afterPreamble(top: TopRow[], rows: string[][]): number | undefined {
  const [first = []] = rows;
  const firstWide = rows.findIndex((row) => usedWidth(row) > 2);
  const at = top.slice(0, MAX_PREAMBLE_ROWS).findLastIndex(({ row }, index) => {
    const followsBlank = row > (top[index - 1]?.row ?? row) + 1;
    const isPair = firstWide < 0 && usedWidth(rows[index] ?? []) === 2;
    return followsBlank && (isPair || index === firstWide) && namesColumns(rows[index] ?? []);
  });
  // Above a table of two columns, two that have a header are a table themselves.
  const isTable = firstWide < 0 && namesColumns(first) && !first[0]?.endsWith(":");
  return at > 0 && !isTable && (firstWide < 0 || usedWidth(rows[at] ?? []) * 2 > first.length) ? at : undefined;
}

/** Whether a row has at least two cells, and all of them could be names of columns. */
export function namesColumns(row: string[]): boolean {
  const names = row.filter(Boolean);
  return names.length > 1 && !names.some((name) => isAmount(name) || isMissing(name)) && looksLikeHeader(row);
}

function topOf(grid: Grid): TopRow[] {
  const top: TopRow[] = [];
  grid.read((cells, row) => top.push({ cells: cells.map(String), row }) >= SAMPLE_ROWS);
  return top;
}

/** How many of the rows come before the first blank one. */
const firstStretch = (rows: TopRow[]): number =>
  rows.findIndex(({ row }, index) => rows[index + 1]?.row !== row + 1) + 1;

export function findHeading(grid: Grid): Heading {
  const { names } = grid;
  if (names) return { lastRow: 0, cells: [], namesFor: (width) => namesOf(names, width), units: [], notes: [] };
  const top = topOf(grid);
  const width = Math.max(0, ...top.map(({ cells }) => usedWidth(cells)));
  const margin = Math.min(...top.map(({ cells }) => cells.findIndex(Boolean)));
  const rows = top.map(({ cells }) => Array.from({ length: width }, (_, index) => cells[index] ?? ""));

  const inner = rows.map((row) => row.slice(margin));
  let at = afterPreamble(top, inner) ?? layoutOf(inner).titles;
  if (isGroupRow(rows.slice(at))) at++;
  const notes = top
    .slice(0, at)
    .map(({ row, cells }) => `Row ${row} (“${rowText(cells)}”) stands above the table, and is not data.`);
  if (!hasHeader(rows.slice(at))) {
    notes.push("No row names the columns, so they are numbered.");
    return { lastRow: top[at - 1]?.row ?? 0, cells: [], namesFor: (count) => namesOf([], count), units: [], notes };
  }

  const header = top[at] as TopRow;
  const above = rows[at - 1] ?? [];
  const named = withGroups(rows[at] ?? [], above.filter(Boolean).length > 1 ? above : []);
  const unitsRow = isUnitsRow(rows.slice(at + 1)) ? top[at + 1] : undefined;
  if (unitsRow) notes.push(`Row ${unitsRow.row} (“${rowText(unitsRow.cells)}”) gives units, and is not data.`);
  return {
    lastRow: (unitsRow ?? header).row,
    cells: header.cells,
    isAmount: amountColumns(rows.slice(at + 1, at + 1 + firstStretch(top.slice(at + 1)))),
    namesFor: (count) =>
      namesOf(
        named.map((name) => name.replace(/[\s\0]+/g, " ")),
        count,
      ),
    units: unitsRow?.cells.map((cell) => (isBlank(cell) ? "" : cell.replace(/^[[(](.*)[\])]$/, "$1"))) ?? [],
    notes,
  };
}

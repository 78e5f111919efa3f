import { requireSize, tooManyCells } from "@/lib/content/tables/table";
import { readBody } from "./body-rows";
import { ColumnSurvey } from "./column-survey";
import { habitsOf, type Typing, typingOf } from "./column-types";
import { type Grid, isFilled } from "./grid";
import type { Heading } from "./heading";
import { leadingTotal } from "./summary-labels";

export interface PlannedColumn extends Typing {
  name: string;
  /** Its place in a row of the grid. */
  place: number;
  /** The name of a further column, for the cells that do not fit the type. */
  rest?: string;
}

export interface TablePlan {
  columns: PlannedColumn[];
  /** The places at which no row had a value. */
  unused: number[];
  width: number;
  /** Whether every row was surveyed. Otherwise a later one may prove the plan wrong. */
  isFinal: boolean;
}

function freeName(wanted: string, names: string[]): string {
  return names.some((name) => name.toLowerCase() === wanted.toLowerCase()) ? freeName(`${wanted}_`, names) : wanted;
}

/** Decides each column's type from the first `most` rows. */
export function planTable(grid: Grid, heading: Heading, most: number): TablePlan {
  const named = (grid.names ?? heading.cells).findLastIndex(isFilled) + 1;
  const surveys = Array.from({ length: named }, () => new ColumnSurvey());
  let count = 0;
  readBody(grid, heading, (cells, row) => {
    const width = cells.findLastIndex(isFilled) + 1;
    if (grid.canShift && named > 0 && width > heading.cells.length) throw tooManyCells(row, width, named);
    requireSize(0, width);
    const label = leadingTotal(cells);
    for (let place = 0; place < width; place++) {
      const survey = (surveys[place] ??= new ColumnSurvey());
      if (place === label) survey.isUsed = true;
      else survey.add(cells[place] ?? "");
    }
    return ++count >= most;
  });
  requireSize(0, surveys.length);

  const names = heading.namesFor(surveys.length);
  const habits = habitsOf(surveys, grid.likelyMark);
  const columns = surveys.flatMap((survey, place): PlannedColumn[] => {
    if (!survey.isUsed && !isFilled((grid.names ?? heading.cells)[place])) return [];
    const name = names[place] as string;
    const typing = typingOf(name, survey, habits);
    const rest = typing.hasMisfits ? freeName(`${name}_text`, names) : undefined;
    return [{ ...typing, unit: typing.unit ?? (heading.units[place] || undefined), name, place, rest }];
  });
  const unused = surveys.flatMap(({ filled }, place) => (filled === 0 ? place : []));
  return { columns, unused, width: surveys.length, isFinal: count < most };
}

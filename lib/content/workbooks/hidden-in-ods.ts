import { Parser } from "htmlparser2";

/** Tells by an index from 0. */
export interface Hidden {
  isSheet: boolean;
  isRow(index: number): boolean;
  isColumn(index: number): boolean;
}

/** Rows or columns in their order, which OpenDocument writes as runs. */
class Runs {
  private readonly ends: number[] = [];
  private readonly hidden: boolean[] = [];

  add(visibility = "visible", repeated = "1"): void {
    const end = (this.ends.at(-1) ?? 0) + Number(repeated);
    const isHidden = visibility !== "visible";
    if (this.hidden.at(-1) === isHidden) this.ends.pop();
    else this.hidden.push(isHidden);
    this.ends.push(end);
  }

  isHidden(index: number): boolean {
    let low = 0;
    let high = this.ends.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.ends[middle] as number) <= index) low = middle + 1;
      else high = middle;
    }
    return this.hidden[low] ?? false;
  }
}

/** What is hidden in each sheet of an OpenDocument spreadsheet, by the sheet's name. SheetJS does not tell. */
export function hiddenInOds(content: string): Map<string, Hidden> {
  const sheets = new Map<string, Hidden>();
  const hiddenStyles = new Set<string | undefined>();
  let style: string | undefined;
  let open = { rows: new Runs(), columns: new Runs() };
  function onopentag(name: string, attributes: Record<string, string | undefined>): void {
    const visibility = attributes["table:visibility"];
    if (name === "style:style") style = attributes["style:name"];
    else if (name === "style:table-properties" && attributes["table:display"] === "false") hiddenStyles.add(style);
    else if (name === "table:table-row") open.rows.add(visibility, attributes["table:number-rows-repeated"]);
    else if (name === "table:table-column") open.columns.add(visibility, attributes["table:number-columns-repeated"]);
    else if (name === "table:table") {
      const { rows, columns } = (open = { rows: new Runs(), columns: new Runs() });
      sheets.set(attributes["table:name"] ?? "", {
        isSheet: hiddenStyles.has(attributes["table:style-name"]),
        isRow: (index) => rows.isHidden(index),
        isColumn: (index) => columns.isHidden(index),
      });
    }
  }
  new Parser({ onopentag }, { xmlMode: true }).end(content);
  return sheets;
}

import { spansOf } from "@/lib/content/files/parsers/cell-spans";

interface Row {
  edges: number[];
  /** The index of the token that ends each cell. */
  ends: number[];
}

/** Adds an empty cell for each further column that a merged cell covers, so that values stay in their columns. */
export function fillMergedCells(tokens: string[]): void {
  const tables: Row[][] = [[]];
  let edges: number[] = [];
  let ends: number[] = [];
  let isInTable = false;
  let nestedAt: number | undefined;
  let depth = 0;
  for (const [index, token] of tokens.entries()) {
    if (token === "{") depth++;
    else if (token === "}" && depth-- === nestedAt) nestedAt = undefined;
    else if (token === "\\nesttableprops ") nestedAt = depth;
    else if (nestedAt !== undefined) continue;
    else if (token === "\\trowd ") edges = [];
    else if (token.startsWith("\\cellx")) edges.push(parseInt(token.slice("\\cellx".length)));
    else if (token === "\\cell ") ends.push(index);
    else if (token === "\\intbl " || token === "\\pard ") isInTable = token === "\\intbl ";
    else if (token === "\\par " && !isInTable && ends.length === 0 && tables.at(-1)?.length) tables.push([]);
    else if (token === "\\row ") {
      tables.at(-1)?.push({ edges, ends });
      ends = [];
    }
  }
  for (const rows of tables) {
    const spans = spansOf(rows.map((row) => row.edges));
    for (const [number, row] of rows.entries())
      for (const [cell, index] of row.ends.entries()) tokens[index] = "\\cell ".repeat(spans[number]?.[cell] ?? 1);
  }
}

const PIPE = /(?<!\\)\|/g;
const SPAN = /(`+)[^`]+\1|\$[^$\s](?:[^$]*[^$\s])?\$(?!\d)|\\\(.+?\\\)/g;

const inner = (row: string): string => row.trim().replace(/^\||(?<!\\)\|$/g, "");
const countPipes = (row: string): number => inner(row).match(PIPE)?.length ?? 0;

/**
 * GFM drops the cells of a row beyond the header's count. Models leave pipes in code and formulas unescaped, so in a
 * row with too many cells those pipes are escaped first. Any cells that are still surplus are merged into the last one.
 */
export function keepSurplusCells(table: string): string {
  const rows = table.split("\n");
  const allowed = countPipes(rows[1] ?? "");
  return rows
    .map((row, index) => {
      if (countPipes(row) <= allowed) return row;
      const escaped = inner(row).replace(SPAN, (span) => span.replace(PIPE, "\\|"));
      const isHeader = index === 0;
      if (isHeader) return `|${escaped}|`;
      let seen = 0;
      const merged = escaped.replace(PIPE, () => {
        seen++;
        return seen > allowed ? "\\|" : "|";
      });
      return `|${merged}|`;
    })
    .join("\n");
}

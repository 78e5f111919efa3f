const PIPE = /(?<!\\)\|/g;
const SPAN = /(`+)[^`]+\1|\$[^$\s](?:[^$]*[^$\s])?\$(?!\d)|\\\(.+?\\\)/g;

const inner = (row: string): string => row.trim().replace(/^\||(?<!\\)\|$/g, "");
const countPipes = (row: string): number => inner(row).match(PIPE)?.length ?? 0;

/**
 * GFM drops the cells of a row beyond its header's. Models leave the pipes in code and formulas unescaped, so in a row
 * with too many those are escaped first, and whatever is still over joins the last cell.
 */
export function keepSurplusCells(table: string): string {
  const rows = table.split("\n");
  const allowed = countPipes(rows[1] ?? "");
  return rows
    .map((row, index) => {
      if (countPipes(row) <= allowed) return row;
      const escaped = inner(row).replace(SPAN, (span) => span.replace(PIPE, "\\|"));
      let seen = 0;
      return `|${index === 0 ? escaped : escaped.replace(PIPE, () => (++seen > allowed ? "\\|" : "|"))}|`;
    })
    .join("\n");
}

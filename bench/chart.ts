import { rounded, type Verdict } from "./report.ts";

const ROW = 26;
const LABEL = 470;
const TARGET = 170;

/** A bar for each figure, scaled so that all the targets lie on one line. */
export function chartOf(verdicts: Verdict[]): string {
  const height = (verdicts.length + 1.5) * ROW;
  const rows = verdicts.map(({ what, value, limit }, index) => {
    const y = (index + 1) * ROW;
    const width = Math.max(1, Math.min(2, value / limit || 0) * TARGET);
    return [
      `<text x="${LABEL - 8}" y="${y + 14}" text-anchor="end">${what.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</text>`,
      `<rect x="${LABEL}" y="${y}" width="${width.toFixed(1)}" height="18" rx="3" fill="${value <= limit ? "#2f7d5b" : "#c2410c"}"/>`,
      `<text x="${LABEL + Math.max(width, TARGET) + 8}" y="${y + 14}">${rounded(value)} (at most ${limit})</text>`,
    ].join("");
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${LABEL + TARGET * 3} ${height}" font-family="sans-serif" font-size="13">`,
    `<rect width="100%" height="100%" fill="#fff"/>`,
    ...rows,
    `<path d="M${LABEL + TARGET} 20V${height - 8}" stroke="#222" stroke-dasharray="3"/>`,
    `<text x="${LABEL + TARGET}" y="15" text-anchor="middle">target</text></svg>\n`,
  ].join("\n");
}

import { estimateTokens } from "./estimate-tokens";

/** As `estimateTokens`, for the rows of a table. Many models take each digit and each separator as a token. */
export function estimateTableTokens(rows: string): number {
  const words = rows.replace(/[\d.,;"-]/g, "");
  return estimateTokens(words) + rows.length - words.length;
}

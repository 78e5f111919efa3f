import { escapeHtml } from "@/lib/base/markdown/escape-html";
import { BYTE_ORDER_MARK, spreadsheetText } from "@/lib/base/text/spreadsheet-text";
import { portableCopy } from "./copied-content";

/** Such as -3, +1,200.50 or -$5, or a lone dash. It begins as a formula does, but can only be a value. */
const SIGNED_VALUE = /^[+-]([$€£¥]?\d[\d.,]*%?)?$/;

function rowsOf(table: Element): string[][] {
  const copy = portableCopy([table]);
  for (const lineBreak of copy.querySelectorAll("br")) lineBreak.replaceWith("\n");
  return [...copy.querySelectorAll("tr")].map((row) =>
    [...row.children].map(({ textContent: text }) => (SIGNED_VALUE.test(text) ? text : spreadsheetText(text))),
  );
}

const quoted = (cell: string): string => `"${cell.replaceAll('"', '""')}"`;

function joined(rows: string[][], separator: string, needsQuotes: RegExp): string {
  return rows
    .map((row) => row.map((cell) => (needsQuotes.test(cell) ? quoted(cell) : cell)).join(separator))
    .join("\r\n");
}

function cellHtml(cell: string, tag: "th" | "td"): string {
  // These two styles tell Excel to keep a cell as text, and its lines in one cell.
  const style = cell.startsWith("\t") ? ` style="mso-number-format:'\\@'"` : "";
  const text = escapeHtml(cell.trim()).replaceAll("\n", '<br style="mso-data-placement:same-cell">');
  return `<${tag}${style}>${text}</${tag}>`;
}

/** A table for the clipboard: separated by tabs, and as HTML. */
export function tableForPasting(table: Element): { text: string; html: string } {
  const rows = rowsOf(table);
  const html = rows.map((row, index) => `<tr>${row.map((cell) => cellHtml(cell, index ? "td" : "th")).join("")}</tr>`);
  return { text: joined(rows, "\t", /["\t\n]/), html: `<table>${html.join("")}</table>` };
}

/** The cells must be safe for a spreadsheet already. */
export const rowsAsCsv = (rows: string[][]): string => `${BYTE_ORDER_MARK}${joined(rows, ",", /[",;\t\r\n]/)}\r\n`;

export const tableAsCsv = (table: Element): string => rowsAsCsv(rowsOf(table));

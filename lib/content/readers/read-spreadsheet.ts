import { stringify } from "csv-stringify/sync";
import type { Passage } from "@/lib/base/domain/file";
import { comment } from "@/lib/content/files/parsers/markdown";
import { passagesOf, tablePassages } from "@/lib/content/files/parsers/passages";
import type { FileText } from "@/lib/content/files/parsers/reading";
import { readWorkbook, type Sheet } from "@/lib/content/workbooks/read-workbook";

function rowPassages({ name, rows: numbered }: Sheet): Passage[] {
  const rows = numbered.map(({ cells }) => cells.map(String));
  const header = rows.slice(0, 10).find((row) => row.filter(Boolean).length * 2 > row.length) ?? rows[0] ?? [];
  return tablePassages(`# ${name}\n${stringify(rows)}\n`, { heading: name }, stringify([header]));
}

/** They have a heading of their own, because a batch reads the passages under the sheet's name as its rows. */
function notePassages({ name, comments, links, currencies }: Sheet): Passage[] {
  const lines = [
    ...[...currencies].map(([column, signs]) => `Column ${column} has amounts in ${[...signs].join(", ")}.`),
    ...comments.map(({ cell, author, text }) => `${cell}: ${comment(text, author)}`),
    ...links.map(({ cell, url }) => `${cell}: ${url}`),
  ];
  return lines.length > 0
    ? passagesOf(`## Notes on ${name}\n${lines.join("\n")}\n\n`, { heading: `${name} › Notes` })
    : [];
}

/** Each sheet as CSV, below a line with its name. */
export async function readSpreadsheet(bytes: Buffer): Promise<FileText> {
  const { sheets, leftOut } = await readWorkbook(bytes);
  return {
    passages: sheets.flatMap((sheet) => [...rowPassages(sheet), ...notePassages(sheet)]),
    details: { sheets: sheets.map(({ name }) => name), ...leftOut.details },
  };
}

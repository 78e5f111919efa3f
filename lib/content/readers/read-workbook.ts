import { excelText } from "@/lib/content/tables/excel-cell";
import { htmlText } from "./html-text";
import { markdownPassages, tablePassages } from "@/lib/content/files/parsers/passages";
import { damaged, type ParsedFile } from "@/lib/content/files/parsers/reading";

type Content = Pick<ParsedFile, "passages" | "details">;

export async function readWord(buffer: Buffer): Promise<Content> {
  const { default: mammoth } = await import("mammoth");
  const { value } = await mammoth
    .convertToHtml(
      { buffer },
      {
        convertImage: mammoth.images.imgElement(async () => ({ src: "" })),
        styleMap: ["p[style-name='Title'] => h1:fresh"],
      },
    )
    .catch(() => Promise.reject(damaged("Word file")));
  return { passages: markdownPassages(htmlText(value).replace(/ ↑$/gm, "")), details: {} };
}

/** Each sheet as CSV, below a line with its name. */
export async function readExcel(buffer: Buffer): Promise<Content> {
  const [{ default: readSheets }, { stringify }] = await Promise.all([
    import("read-excel-file/node"),
    import("csv-stringify/sync"),
  ]);
  const all = await readSheets(buffer).catch(() => Promise.reject(damaged("Excel file")));
  const sheets = all
    .map(({ sheet, data }) => ({
      sheet,
      rows: data.map((row) => row.map(excelText)).filter((row) => row.some(Boolean)),
    }))
    .filter(({ rows }) => rows.length > 0);
  return {
    passages: sheets.flatMap(({ sheet, rows }) => {
      const header = rows.slice(0, 10).find((row) => row.filter(Boolean).length * 2 > row.length) ?? rows[0] ?? [];
      return tablePassages(`# ${sheet}\n${stringify(rows)}\n`, { heading: sheet }, stringify([header]));
    }),
    details: { sheets: sheets.map(({ sheet }) => sheet) },
  };
}

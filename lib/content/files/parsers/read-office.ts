import { htmlText } from "./html-text";
import { markdownPassages, tablePassages } from "./passages";
import { damaged, type ParsedFile } from "./reading";

type Content = Pick<ParsedFile, "passages" | "details">;

const DAY_ZERO_SECONDS = Date.UTC(1899, 11, 30) / 1000;
const MAX_DURATION_HOURS = 8760;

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

function cellText(cell: unknown): string {
  if (cell instanceof Date) {
    // A time of day is kept as a fraction of a day, and may come back a millisecond short.
    const seconds = Math.round(cell.getTime() / 1000);
    const time = new Date(seconds * 1000).toISOString().slice(0, 19);
    // A time, or a duration such as 37:30, arrives as a date shortly after Excel's epoch.
    const hours = Math.floor((seconds - DAY_ZERO_SECONDS) / 3600);
    return hours >= 0 && hours < MAX_DURATION_HOURS
      ? `${String(hours).padStart(2, "0")}${time.slice(13)}`
      : time.replace("T", " ").replace(/ 00:00:00$/, "");
  }
  // Excel shows 15 significant digits. Any further digits are floating-point noise.
  return typeof cell === "number" ? String(Number(cell.toPrecision(15))) : String(cell ?? "");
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
      rows: data.map((row) => row.map(cellText)).filter((row) => row.some(Boolean)),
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

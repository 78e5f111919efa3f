const DAY_ZERO_SECONDS = Date.UTC(1899, 11, 30) / 1000;
const MAX_DURATION_HOURS = 8760;

/** A cell of read-excel-file as text. Dates and times are in ISO form. */
export function excelText(cell: unknown): string {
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

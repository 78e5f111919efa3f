export const MAX_TITLE_ROWS = 10;

const USUAL_NAME =
  /^(id|name|title|(text|content|message|review|comment|description|note|ticket|question|answer)s?|body|feedback|avis|texte|文本|内容|评论|评价|描述|备注|问题|编号|名称|姓名)$/i;

export const filled = (row: string[]): string[] => row.filter(Boolean);
export const tidy = (row: string[]): string[] => row.map((cell) => cell.trim());
export const usedWidth = (row: string[]): number => row.findLastIndex(Boolean) + 1;

export const isNumeric = (cell: string): boolean => /^[\d\s.,:/+%-]+$|^\d{4}-\d\d-\d\dT/.test(cell.slice(0, 200));
export const isUsualName = (cell: string): boolean => USUAL_NAME.test(cell);

/** Names of columns are short, and are neither sentences nor numbers other than years. */
export function looksLikeHeader(row: string[]): boolean {
  const names = filled(row);
  const years = names.filter((cell) => /^(19|20)\d\d$/.test(cell));
  const isYearColumn = (cell: string): boolean => years.length > 1 && years.includes(cell);
  const isNumber = (cell: string): boolean => isNumeric(cell) && !isYearColumn(cell);
  const isData = (cell: string): boolean => cell.length > 80 || isNumber(cell) || /[!。！，\n]|\s.*\.$|@/.test(cell);
  const dataCells = names.filter(isData).length;
  const hasFewDataCells = names.length > 2 && dataCells * 4 <= names.length;
  return names.length > 0 && (dataCells === 0 || hasFewDataCells);
}

/** Whether some text cell of the row sits above a numeric column. That makes the row a header by itself. */
export function headsNumbers(row: string[], body: string[][]): boolean {
  return (
    body.length > 0 &&
    row.some((cell, index) => cell && !isNumeric(cell) && body.every((below) => isNumeric(below[index] ?? "")))
  );
}

/** How many rows at the top are a title, and how many cells a row has. */
export function layoutOf(rows: string[][]): { titles: number; width: number } {
  const counts = [...Map.groupBy(rows, (row) => row.length)];
  const [width = 1] =
    counts.sort((first, second) => second[1].length - first[1].length || second[0] - first[0])[0] ?? [];
  const top = rows.slice(0, MAX_TITLE_ROWS + 1);
  const used = Math.min(width, Math.max(...rows.map(usedWidth)));
  // With a single column, a title is recognized only when the row below it has a usual column name.
  if (used === 1) {
    const hasTitle = !isUsualName(top[0]?.[0] ?? "") && isUsualName(top[1]?.[0] ?? "");
    return { titles: hasTitle ? 1 : 0, width };
  }
  // A title fills only a cell or two at the left. A header fills most cells, or reaches the last column with its first
  // cell empty, above an index column.
  const isMostlyFilled = (row: string[]): boolean => filled(row).length * 2 > used;
  const isIndexHeader = (row: string[]): boolean => !row[0] && usedWidth(row) >= used;
  const firstWide = top.findIndex((row) => isMostlyFilled(row) || isIndexHeader(row));
  const start = Math.max(0, firstWide);
  const [row = [], next = [], ...below] = rows.slice(start);
  const isNextHeader =
    looksLikeHeader(next) && (!looksLikeHeader(row) || next.some(isUsualName) || headsNumbers(next, below));
  const isOneMoreTitle = usedWidth(row) < used && usedWidth(next) >= used && isNextHeader;
  return { titles: start + Number(isOneMoreTitle), width };
}

export function namesOf(header: string[], width: number): string[] {
  const taken = new Set<string>();
  return Array.from({ length: width }, (_, index) => {
    const given = header[index] || `Column ${index + 1}`;
    const name = taken.has(given.toLowerCase()) ? `${given} (${index + 1})` : given;
    taken.add(name.toLowerCase());
    return name;
  });
}

/** Whether the first of the rows names the columns. */
export function beginsWithHeader([first = [], ...below]: string[][]): boolean {
  const isPhrase = first.length === 1 && (first[0] ?? "").split(/\s+/).length > 3;
  return (looksLikeHeader(first) && !isPhrase) || headsNumbers(first, below);
}

import Papa from "papaparse";
import { dialectOf, readRows } from "@/lib/content/tables/read-csv";
import { type Grid, plainText } from "./grid";

const CHUNK_LENGTH = 256 * 1024;
const MAX_CHUNKS = 500;

/** The quick reader has met quotation marks that only the careful one can judge. */
export class OddQuoting extends Error {}

const gridOf = (delimiter: string, read: Grid["read"]): Grid => ({
  read,
  canShift: true,
  likelyMark: delimiter === ";" ? "," : ".",
});

/** Papa Parse is seven times as fast as csv-parse, but takes only regular quoting. Reading may throw OddQuoting. */
export function quickCsvGrid(given: string): Grid {
  const { text, delimiter } = dialectOf(plainText(given));
  const isOdd = text.includes(`${delimiter} "`) || (delimiter === "\t" && text.includes('"'));
  return gridOf(delimiter, (visit) => {
    if (isOdd) throw new OddQuoting();
    let row = 0;
    function chunk({ data, errors }: Papa.ParseResult<string[]>, parser: Papa.Parser): void {
      // An error in the row that the chunk cuts off is none yet.
      if (errors.some((error) => (error.row ?? 0) < data.length)) throw new OddQuoting();
      for (const cells of data) {
        row++;
        let isEmpty = true;
        for (let index = 0; index < cells.length; index++) {
          cells[index] = (cells[index] as string).trim();
          isEmpty &&= cells[index] === "";
        }
        if (!isEmpty && visit(cells, row)) return parser.abort();
      }
    }
    // Each chunk deepens the stack.
    const chunkSize = Math.max(CHUNK_LENGTH, Math.ceil(text.length / MAX_CHUNKS));
    Papa.parse(text, {
      delimiter,
      newline: "\n",
      fastMode: false,
      chunkSize,
      chunk,
      complete() {},
    } as Papa.ParseConfig);
  });
}

export async function carefulCsvGrid(given: string): Promise<Grid> {
  const { text, delimiter } = dialectOf(plainText(given));
  const lines = await readRows(text, delimiter, () => undefined);
  for (const { cells, width } of lines) while (cells.length < width) cells.push("");
  return gridOf(delimiter, (visit) => void lines.some(({ cells, line }) => visit(cells, line)));
}

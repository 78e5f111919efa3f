/** The JSON that files store. Released shapes only ever gain optional fields. */

export type MediaKind = "image" | "audio" | "video";
/**
 * `word` is any document, presentation or e-book, `excel` any spreadsheet, and mail is `text`. A new kind would break
 * the generated clients that know this list, so the media type tells the rest.
 */
type DocumentKind = "pdf" | "word" | "excel";
export type FileKind = MediaKind | DocumentKind | "text" | "markdown" | "html" | "csv" | "json" | "code";

export const columnTypes = ["text", "integer", "number", "boolean", "date", "datetime"] as const;
export type ColumnType = (typeof columnTypes)[number];

/** A value in a typed table. A boolean is 1 or 0, and a date is its ISO text. */
export type TableValue = string | number | null;

/** What is known of a typed table without loading it. */
export interface TableFacts {
  sheet?: string;
  rowCount: number;
  columns: { name: string; type: ColumnType; unit?: string }[];
  /** The first rows, with long texts cut. */
  sample: TableValue[][];
  /** What was left out or had to be decided, for the user and the model. */
  notes: string[];
}

export interface QueryResult {
  columns: string[];
  rows: TableValue[][];
  /** Present if the query has more rows than these. */
  truncated?: boolean;
}

/** How far the recognition of a PDF's scanned pages has come. */
export interface Recognition {
  status: "running" | "stopped" | "failed" | "done";
  /** In pages. */
  done: number;
  total: number;
  /** Why it failed. */
  problem?: string;
  jobId?: string;
}

/** What parsing a file found out. Only the fields that apply to its kind are set. */
export interface FileDetails {
  encoding?: string;
  /** Present if the encoding is a guess, and these others are nearly as likely. */
  otherEncodings?: string[];
  /** The user has chosen the encoding. */
  isEncodingChosen?: boolean;
  /** Sentences that name what the file holds and its text does not, for the user and the model. */
  leftOut?: string[];
  /** A web page's. It is not stored. */
  title?: string;
  pages?: number;
  /** The pages of a PDF that are pictures, and whose text has not been recognized. */
  scannedPages?: number[];
  recognition?: Recognition;
  /** An image has been searched for text. What was found is in its passages. */
  isRecognized?: boolean;
  /** A PDF goes as it is to the models that take one. */
  sendsPages?: boolean;
  sheets?: string[];
  /** Present if the passages are slices of the file's bytes, and get rows only when they are indexed. */
  sliced?: Pick<Passage, "columns">;
  /** What can be queried. Absent if the file has not been read as tables, as none of release 0.1.0 was. */
  tables?: TableFacts[];
  /** Why the file, or one of its sheets, could not be read as a table. */
  tableProblem?: string;
  /** With `height`, an image's size in pixels when upright. */
  width?: number;
  height?: number;
  /**
   * Describes the image's second copy, which is upright, smaller, and in a format that every provider accepts. Absent
   * if the original already suits all providers. `size` is in bytes; `turned` says that the EXIF orientation was
   * applied.
   */
  scaled?: { mediaType: string; size: number; turned: boolean };
}

/** A chunk of a file's text. A file's passages, concatenated, are its whole text. */
export interface Passage {
  text: string;
  page?: number;
  /** The headings above the passage, or the name of its sheet. */
  heading?: string;
  /** The table's header, if the passage continues a table. */
  columns?: string;
  /** The text was recognized in a picture, and may have errors. */
  recognized?: boolean;
}

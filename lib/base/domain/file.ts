/** The JSON that files store. Released shapes only ever gain optional fields. */

export type MediaKind = "image" | "audio" | "video";
export type FileKind = MediaKind | "pdf" | "word" | "excel" | "text" | "markdown" | "html" | "csv" | "json" | "code";

export interface FileDetails {
  encoding?: string;
  pages?: number;
  /** The pages of a PDF that hold an image and no text. */
  scannedPages?: number[];
  sheets?: string[];
  width?: number;
  height?: number;
  /** Of an image that is also kept upright, smaller, and in a format that every provider takes. */
  scaled?: { mediaType: string; size: number; turned: boolean };
}

/** A stretch of a file's text. A file's passages, end to end, are its whole text. */
export interface Passage {
  text: string;
  page?: number;
  /** The headings above it, or its sheet. */
  heading?: string;
  /** The header of the table that it goes on with. */
  columns?: string;
}

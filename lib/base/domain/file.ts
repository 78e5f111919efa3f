/** The JSON that files store. Released shapes only ever gain optional fields. */

export type MediaKind = "image" | "audio" | "video";
export type FileKind = MediaKind | "pdf" | "word" | "excel" | "text" | "markdown" | "html" | "csv" | "json" | "code";

/** What parsing a file found out. Only the fields that apply to its kind are set. */
export interface FileDetails {
  encoding?: string;
  /** A web page's. It is not stored. */
  title?: string;
  pages?: number;
  /** The pages of a PDF that hold an image and no text. */
  scannedPages?: number[];
  sheets?: string[];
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
}

/** One file of an export, to be written into a zip or a folder. */
export interface ExportedFile {
  /** A relative path, with "/" between folders. */
  name: string;
  /** Pieces can be read only once, and before the next file is asked for. */
  body: string | Buffer | AsyncIterable<Buffer>;
  modifiedAt: Date;
}

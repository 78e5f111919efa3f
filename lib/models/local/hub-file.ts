/** A file on Hugging Face, with the size and hash that its download is verified against. */
export interface HubFile {
  repository: string;
  revision: string;
  path: string;
  bytes: number;
  /** SHA-256 of the bytes; for a small file, the 40 digits of Git's own hash. */
  hash: string;
}

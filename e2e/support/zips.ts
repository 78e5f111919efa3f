import { buffer, text } from "node:stream/consumers";
import yauzl from "yauzl";
import { writeZip } from "../../lib/features/exports/write-zip.ts";

export function zipOf(files: Record<string, string | Buffer>): Promise<Buffer> {
  return buffer(writeZip(Object.entries(files).map(([name, body]) => ({ name, body, modifiedAt: new Date() }))));
}

/** Reads a zip with a library that had no part in writing it. */
export async function unzip(bytes: Buffer): Promise<Record<string, string>> {
  const zip = await yauzl.fromBufferPromise(bytes);
  const files: Record<string, string> = {};
  for await (const entry of zip.eachEntry()) files[entry.fileName] = await text(await zip.openReadStreamPromise(entry));
  return files;
}

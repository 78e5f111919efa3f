import { hash } from "node:crypto";
import { open } from "node:fs/promises";

const SPLIT = /-(\d{5})-of-(\d{5})(\.gguf)$/i;
const SAMPLE_BYTES = 1024 * 1024;

/** A large model comes in numbered files. From the path of any of them, this gives the paths of all. */
export function partsOf(path: string): string[] {
  const count = Number(SPLIT.exec(path)?.[2] ?? 0);
  if (count === 0) return [path];
  return Array.from({ length: count }, (_, index) =>
    path.replace(SPLIT, `-${String(index + 1).padStart(5, "0")}-of-$2$3`),
  );
}

/** A file's name without its extension and its part number. */
export const stemOf = (fileName: string): string => fileName.replace(SPLIT, "").replace(/\.gguf$/i, "");

async function readAt(path: string, place: "start" | "end", length: number): Promise<Buffer> {
  const file = await open(path);
  try {
    const position = place === "start" ? 0 : Math.max(0, (await file.stat()).size - length);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

const unreadable: Record<string, string> = {
  ENOENT: "the file is not there; it may have been moved",
  ENOTDIR: "the file is not there; it may have been moved",
  EISDIR: "it is a folder, and not a .gguf file",
  EACCES: "Parlor may not read the file",
};

/** What is wrong with a file, as far as its first bytes tell. */
export async function whyNoModelFile(path: string): Promise<string | undefined> {
  let start: string;
  try {
    start = (await readAt(path, "start", 64)).toString("latin1");
  } catch (error) {
    const { code = "" } = error as NodeJS.ErrnoException;
    return unreadable[code] ?? `the file cannot be read: ${code}`;
  }
  if (start.startsWith("GGUF")) return undefined;
  if (start === "") return "the file is empty";
  if (start.startsWith("version https://git-lfs")) return "it is Git's pointer to a model; run git lfs pull";
  if (/^\s*<(!doctype|html)/i.test(start)) return "it is a web page that was saved in place of the model";
  return start[8] === "{"
    ? "it is in the safetensors format; look for a GGUF of the same model"
    : "it is not a GGUF file";
}

/** Tells files apart without reading gigabytes: the header names the model, and the end holds weights. */
export async function fingerprintOf(path: string): Promise<string> {
  const samples = [await readAt(path, "start", SAMPLE_BYTES), await readAt(path, "end", SAMPLE_BYTES)];
  return hash("sha256", Buffer.concat(samples)).slice(0, 32);
}

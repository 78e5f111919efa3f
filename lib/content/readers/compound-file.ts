import { CFB } from "@e965/xlsx";
import { damaged } from "@/lib/content/files/parsers/reading";

interface Container {
  FullPaths: string[];
  FileIndex: { content?: Uint8Array }[];
}

/** The streams in a file of Microsoft's Compound File Binary format, by their paths below its root. */
export function streamsOf(bytes: Buffer): Map<string, Buffer> {
  try {
    const { FullPaths: paths, FileIndex: entries } = (CFB as { parse(bytes: Buffer): Container }).parse(bytes);
    return new Map(
      paths.map((path, index) => [path.replace(/^[^/]*\//, ""), Buffer.from(entries[index]?.content ?? [])]),
    );
  } catch {
    throw damaged("Office file");
  }
}

import { hash } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { MAX_INLINE_LENGTH, replaceLargeValues } from "@/lib/base/message/large-values";
import { MAX_NESTING, nestsTooDeep } from "@/lib/base/text/nesting";
import { JSON_FORMAT } from "@/lib/features/exports/json-format";
import { exportedPart } from "./formats/exported-part";
import { MAX_CONVERSATION_BYTES } from "./limits";
import { rewriteEntries } from "./rewrite-entries";
import { parseItem } from "./split-json";

const OWN_START = new RegExp(`^\\s*\\{\\s*"format":\\s*"${JSON_FORMAT.format}"`);
const START_BYTES = 200;
const TOKEN = /^([\da-f]{32})\d{8}$/;

/** Differs for each import, so that no text in an export is taken for a token. */
const prefixOf = (scratch: string): string => hash("sha256", scratch).slice(0, 32);

/** The file that holds the JSON of a value which was set aside, or undefined if `value` is no token. */
export function setAsidePath(scratch: string, value: unknown): string | undefined {
  const [token, prefix] = (typeof value === "string" && TOKEN.exec(value)) || [];
  return token && prefix === prefixOf(scratch) ? join(scratch, `result-${token}`) : undefined;
}

/**
 * Takes the large tool results out of Parlor's own exports while they are read, because a chat can hold more of them than
 * fits in memory. Each goes to a file in `scratch`, and leaves a token that is valid in its place, even as an image's data.
 */
export class ResultFilter {
  private count = 0;

  /** Without `keeps`, results are only checked, and no file is written. */
  constructor(
    private readonly scratch: string,
    private readonly keeps: boolean,
  ) {}

  async *read(text: AsyncGenerator<Buffer>): AsyncGenerator<Buffer> {
    const { done, value: first } = await text.next();
    if (done) return;
    async function* whole(): AsyncGenerator<Buffer> {
      try {
        yield first;
        yield* text;
      } finally {
        await text.return(undefined);
      }
    }
    if (!OWN_START.test(first.toString("latin1", 0, START_BYTES))) return yield* whole();
    yield* rewriteEntries(whole(), {
      minBytes: MAX_INLINE_LENGTH,
      maxBytes: MAX_CONVERSATION_BYTES,
      rewrite: (list, entry) => this.rewrite(list, entry),
    });
  }

  /** An entry with a fault stays as it is, so that the fault is reported as any other. */
  private async rewrite(list: string, entry: Buffer): Promise<Buffer> {
    // This list repeats what `parts` holds, and no import reads it.
    if (list === "toolResults") return Buffer.from("{}");
    if (list !== "parts") return entry;
    const { data: part } = exportedPart.safeParse(parseItem(entry));
    if (part?.type !== "tool_result" || nestsTooDeep(part, MAX_NESTING + 1)) return entry;
    return Buffer.from(JSON.stringify(await replaceLargeValues(part, (json) => this.setAside(json))));
  }

  private async setAside(json: string): Promise<string> {
    const token = prefixOf(this.scratch) + String(this.count++).padStart(8, "0");
    if (this.keeps) await writeFile(setAsidePath(this.scratch, token) as string, json, { mode: 0o600 });
    return token;
  }
}

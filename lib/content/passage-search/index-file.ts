import { setTimeout as sleep } from "node:timers/promises";
import { and, eq, gt } from "drizzle-orm";
import type { Queries } from "@/db/database";
import { passageIndex } from "@/db/passage-index";
import type { Passage } from "@/lib/base/domain/file";
import { type FileRow, passageId, readPassages } from "@/lib/content/files/files";
import { hashOf, seedOf } from "@/lib/content/message-search/tokens";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { termsOf } from "./terms";

const PASSAGES_AT_ONCE = 40;
const PAUSE_MS = 2;

/** The text of a passage that is indexed for keyword search and embedded for vector search. */
export const findableText = ({ heading, columns, text }: Passage): string =>
  [heading, columns, text].filter(Boolean).join("\n");

/** Like `findableText`, but the first passage also gets the file's name, so that the name is searchable. */
export const keywordText = (passage: Passage, position: number, fileName: string): string =>
  position === 0 ? `${fileName.replace(/\.\w+$/, "")}\n${findableText(passage)}` : findableText(passage);

/** Every passage of a file has this term, by which a search can keep to that file. */
export const fileTerm = ({ number }: Pick<FileRow, "number">): string => `#${number}`;

export function tokensFor(owner: Owner, terms: string[]): number[] {
  const seed = seedOf(owner);
  return database().cipher.keyed([...new Set(terms)].map((term) => hashOf(term, seed)));
}

/** Adds a file to the keyword index. Resumes where an earlier attempt stopped, and is safe to run concurrently. */
export async function indexFile(file: FileRow, signal: AbortSignal): Promise<void> {
  const {
    engine,
    query,
    tables: { files, passages },
  } = database();
  const thisFile = and(eq(files.id, file.id), eq(files.whole, true), eq(files.number, file.number));
  let from = file.indexed;
  while (from < file.passages) {
    const start = from;
    const end = Math.min(file.passages, from + PASSAGES_AT_ONCE);
    const rows = (await readPassages(file, start, end)).map((body, index) => ({
      id: passageId(file, start + index),
      fileId: file.id,
      body,
    }));
    const entries = rows.map(({ id, body }, index) => ({
      id,
      tokens: tokensFor(file, [fileTerm(file), ...termsOf(keywordText(body, start + index, file.name))]),
    }));
    const isOurs = await database().transaction(async (transaction) => {
      const claimed = await transaction
        .update(files)
        .set({ indexed: end })
        .where(and(thisFile, eq(files.indexed, start)))
        .returning({ id: files.id });
      if (claimed.length === 0) return false;
      if (file.details.sliced) await transaction.insert(passages).values(rows).onConflictDoNothing();
      await passageIndex(engine).add(transaction, entries);
      return true;
    });
    await sleep(PAUSE_MS);
    await passageIndex(engine).tidy(query);
    if (isOurs) from = end;
    else {
      // Another indexer took this batch, or the file was deleted or got another text.
      const [current] = await query.select({ indexed: files.indexed }).from(files).where(thisFile);
      from = current?.indexed ?? Infinity;
    }
    await sleep(PAUSE_MS, undefined, { signal });
  }
}

/** Marks every file as unindexed, to be indexed when next needed. For a database copy, which lacks the index. */
export async function forgetIndexes(transaction: Queries): Promise<void> {
  const { files } = database().tables;
  await transaction.update(files).set({ indexed: 0 }).where(gt(files.indexed, 0));
}

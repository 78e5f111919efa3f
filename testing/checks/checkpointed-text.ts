import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { runSql } from "../harness/databases.ts";
import type { Parlor } from "../harness/parlor.ts";

async function select({ settings }: Parlor, statement: string): Promise<Record<string, unknown>[]> {
  if (settings.DATABASE_URL) return runSql(settings.DATABASE_URL, statement);
  const connection = new Sqlite(join(settings.PARLOR_DATA_DIR ?? "", "parlor.db"), { readonly: true });
  const rows = connection.prepare<[], Record<string, unknown>>(statement).all();
  connection.close();
  return rows;
}

/** What the database holds of a conversation's streaming reply, and so what a kill would leave of it. */
export async function checkpointedText(parlor: Parlor, conversationId: string): Promise<string> {
  const rows = await select(
    parlor,
    `select checkpoints.parts from checkpoints join runs on runs.id = checkpoints.run_id
     where runs.conversation_id = '${conversationId}' order by checkpoints.position`,
  );
  const parts: { text?: string }[] = rows.flatMap((row) => JSON.parse(String(row.parts)));
  return parts.map((part) => part.text ?? "").join("");
}

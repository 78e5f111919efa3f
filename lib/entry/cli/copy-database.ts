import { foreignTables } from "@/db/postgres";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { buildIndex } from "@/lib/content/message-search/search-index";
import { forgetIndexes } from "@/lib/content/passage-search/index-file";
import { secretFile } from "@/lib/platform/secrets/load-secret";
import { copyTables } from "@/lib/platform/storage/copy-tables";
import { databaseSlot } from "@/lib/platform/storage/database";
import { openDatabase, openFailure, requireSqliteFile } from "@/lib/platform/storage/open-database";
import { type Invocation, print, progressReporter } from "./command";

export async function copyDatabase({ settings, operand: databaseUrl }: Invocation): Promise<void> {
  const { dataDir, secret } = settings;
  if (!/^postgres(ql)?:$/.test(URL.parse(databaseUrl)?.protocol ?? "")) {
    throw new ParlorError(
      "INVALID_PARAMETER",
      "The URL must be that of a PostgreSQL database, such as postgres://user:password@host/parlor.",
    );
  }
  requireSqliteFile(dataDir);
  const [foreign] = await foreignTables(databaseUrl).catch((error: unknown) =>
    Promise.reject(openFailure({ databaseUrl, dataDir }, error)),
  );
  if (foreign)
    throw new ParlorError(
      "CONFLICT",
      `That database is not empty (it has a table "${foreign}"), so nothing was copied. Create a new one for the copy.`,
    );

  const source = await openDatabase({ ...settings, databaseUrl: undefined });
  const target = await openDatabase({ ...settings, databaseUrl });
  databaseSlot.set(target);
  const reportProgress = progressReporter();
  const rows = await copyTables(
    source,
    target,
    (table, copied, total) => reportProgress(`${table}: ${copied} of ${total} rows`, copied === total),
    async (transaction) => {
      await buildIndex(transaction, (done) => reportProgress(`search index: ${done} conversations`));
      await forgetIndexes(transaction);
    },
  ).finally(() => Promise.all([source.close(), target.close()]));

  print(
    `Copied ${rows} rows, and the count of every table matches. The SQLite file is kept; what is written to it from now on is not in the copy.`,
  );
  print(
    `Start each instance with DATABASE_URL set to that URL, and PARLOR_SECRET set to ${secret ? "its present value" : `the text of ${secretFile(dataDir)}`}.`,
  );
}

import pino from "pino";
import { authSlot } from "@/lib/access/accounts/auth";
import { createAuth } from "@/lib/access/accounts/create-auth";
import { type Settings, settingsSlot } from "@/lib/base/config/settings";
import { logSlot } from "@/lib/base/process/log";
import { forgetLessons } from "@/lib/models/knowledge/lessons";
import { localSlot } from "@/lib/models/local/local-runtime";
import { answerCacheSlot } from "@/lib/models/providers/answer-cache";
import { loadSecret } from "@/lib/platform/secrets/load-secret";
import { databaseSlot } from "@/lib/platform/storage/database";
import { openDatabase } from "@/lib/platform/storage/open-database";
import { checkDataFolder } from "./check-data-folder";

/**
 * Opens and migrates the database, loads the secret, and sets up authentication. Returns a function that closes them.
 */
export async function openInstallation(settings: Settings): Promise<() => Promise<void>> {
  settingsSlot.set(settings);
  // Log to standard error, because standard output is reserved for a command's result.
  logSlot.set(
    pino(
      {
        level: settings.logLevel,
        base: undefined,
        timestamp: pino.stdTimeFunctions.isoTime,
        formatters: { level: (level) => ({ level }) },
      },
      process.stderr,
    ),
  );
  checkDataFolder(settings);
  const database = await openDatabase(settings);
  databaseSlot.set(database);
  try {
    await loadSecret(settings);
  } catch (error) {
    await database.close();
    throw error;
  }
  authSlot.set(createAuth());
  answerCacheSlot.set(new Map());
  forgetLessons();
  return async () => {
    await localSlot.find()?.close();
    await database.close();
  };
}

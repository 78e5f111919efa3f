import Sqlite from "better-sqlite3";

/**
 * Takes an exclusive file lock and returns its release function, or undefined if the lock is held. Node has no file
 * locks, so this uses SQLite's. The operating system releases those when a process is killed.
 */
export function tryLock(file: string): (() => void) | undefined {
  const connection = new Sqlite(file, { timeout: 0 });
  try {
    connection.exec("pragma journal_mode = memory; begin exclusive");
    return () => void connection.close();
  } catch (error) {
    connection.close();
    if ((error as { code?: string }).code === "SQLITE_BUSY") return undefined;
    throw error;
  }
}

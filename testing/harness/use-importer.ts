import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll } from "vitest";
import { actorOf } from "@/lib/access/accounts/credentials";
import { insertUser, requireUser } from "@/lib/access/accounts/users";
import { createId } from "@/lib/base/create-id";
import { openBus } from "@/lib/entry/boot/open-bus";
import { importHistory, type ImportResult } from "@/lib/features/imports/import-history";
import { exportReaderSlot } from "@/lib/features/imports/read-off-thread";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { temporaryFolder } from "./programs.ts";
import { useInstallation } from "./use-installation.ts";

/** A user with no history. */
export async function newUser(): Promise<Owner> {
  const id = createId();
  await database().transaction((transaction) => insertUser(transaction, { id, email: `${id}@example.com` }, "member"));
  return (await actorOf(id)) as Owner;
}

export function useImporter(): (actor: Owner, bytes: Buffer | string) => Promise<ImportResult> {
  useInstallation();
  exportReaderSlot.set(resolve("dist/cli/export-reader.js"));
  beforeAll(async () => void (await Promise.all([requireUser(), openBus()])));
  const path = join(temporaryFolder(), "upload");
  return (actor, bytes) => {
    writeFileSync(path, bytes);
    return importHistory(actor, path);
  };
}

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll } from "vitest";
import type { Owner } from "@/lib/accounts/actor";
import { actorOf } from "@/lib/accounts/credentials";
import { insertUser, requireUser } from "@/lib/accounts/users";
import { openBus } from "@/lib/boot/open-bus";
import { createId } from "@/lib/ids/create-id";
import { importHistory, type ImportResult } from "@/lib/imports/import-history";
import { database } from "@/lib/storage/database";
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
  beforeAll(async () => void (await Promise.all([requireUser(), openBus()])));
  const path = join(temporaryFolder(), "upload");
  return (actor, bytes) => {
    writeFileSync(path, bytes);
    return importHistory(actor, path);
  };
}

import { randomBytes } from "node:crypto";
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Settings } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { claimValue, readValue } from "@/lib/platform/storage/installation-values";
import { deriveKey, secretSlot } from "./secret";

export const secretFile = (dataDir: string): string => join(dataDir, "secret");

/** Finds or generates the installation's secret, and refuses one that is not the database's. */
export async function loadSecret({ secret, dataDir }: Settings): Promise<void> {
  const file = secretFile(dataDir);
  if (!secret && !existsSync(file)) {
    if (await readValue("secretCheck")) {
      throw new ParlorError(
        "INVALID_PARAMETER",
        `This database was set up with a secret that is not in ${file}, so set PARLOR_SECRET to that secret.`,
      );
    }
    generateSecret(dataDir, file);
  }
  secretSlot.set(secret ?? readFileSync(file, "utf8").trim());

  const check = deriveKey("secret check").toString("base64");
  if (!(await readValue("secretCheck"))) await claimValue("secretCheck", check);
  if ((await readValue("secretCheck")) !== check) {
    const source = secret ? "PARLOR_SECRET" : `The secret in ${file}`;
    throw new ParlorError(
      "INVALID_PARAMETER",
      `${source} is not the one that this database was set up with, so set PARLOR_SECRET to that one.`,
    );
  }
}

function generateSecret(dataDir: string, file: string): void {
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  // Creating a hard link is atomic and never replaces a file, so two processes that start at once get the same secret.
  const draft = `${file}.${process.pid}`;
  writeFileSync(draft, `${randomBytes(32).toString("hex")}\n`, { mode: 0o600, flush: true });
  try {
    linkSync(draft, file);
  } catch {
    // Some file systems have no links.
    if (!existsSync(file)) writeFileSync(file, readFileSync(draft), { mode: 0o600, flag: "wx", flush: true });
  } finally {
    rmSync(draft);
  }
}

import { execFileSync } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "./programs.ts";

/** A folder with what a fresh clone would hold, were all changes committed. */
export function copyOfCheckout(): string {
  const folder = temporaryFolder();
  const listed = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    encoding: "utf8",
  });
  for (const file of listed.split("\0")) if (file && existsSync(file)) cpSync(file, join(folder, file));
  return folder;
}

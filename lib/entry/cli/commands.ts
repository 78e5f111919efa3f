import { existsSync } from "node:fs";
import { requireUser, signInPath } from "@/lib/access/accounts/users";
import { address } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { listDeadJobs, reviveJob } from "@/lib/platform/jobs/jobs";
import { sqliteFile } from "@/lib/platform/storage/open-database";
import { type Command, type Invocation, print, report } from "./command";

function onInstallation(work: Command["run"]): Command["run"] {
  return async (invocation: Invocation) => {
    const { databaseUrl, dataDir } = invocation.settings;
    if (!databaseUrl && !existsSync(sqliteFile(dataDir)))
      report(`There was no installation in ${dataDir}, so a new one is made there.`);
    const close = await (await import("@/lib/entry/boot/open-installation")).openInstallation(invocation.settings);
    await work(invocation).finally(close);
  };
}

export const commands: Command[] = [
  {
    name: "key create",
    takesUser: true,
    summary: "Print a new API key",
    run: onInstallation(async (invocation) => (await import("./people")).createKey(invocation)),
  },
  {
    name: "user add",
    operand: "EMAIL",
    summary: "Add a member",
    run: onInstallation(async (invocation) => (await import("./people")).addUser(invocation)),
  },
  {
    name: "user reset",
    operand: "EMAIL",
    summary: "Print a link that sets a new password",
    run: onInstallation(async (invocation) => (await import("./people")).resetPassword(invocation)),
  },
  {
    name: "user reset-2fa",
    operand: "EMAIL",
    summary: "Turn off two-step sign-in for a user who has lost their phone",
    run: onInstallation(async (invocation) => (await import("./people")).resetSecondFactor(invocation)),
  },
  {
    name: "user unlink",
    operand: "EMAIL",
    summary: "Forget who a user is at the OpenID Connect provider",
    run: onInstallation(async (invocation) => (await import("./people")).unlinkUser(invocation)),
  },
  {
    name: "ask",
    operand: "[PROMPT]",
    takesUser: true,
    flags: ["model", "persona", "system"],
    summary: "Print one reply as it comes; reads standard input too",
    run: onInstallation(async (invocation) => (await import("./ask")).ask(invocation)),
  },
  {
    name: "model add",
    operand: "SOURCE",
    summary: "Add a model: a suggested name, hf:OWNER/REPO/FILE or a .gguf file",
    run: onInstallation(async (invocation) => (await import("./models")).addModel(invocation)),
  },
  {
    name: "model list",
    summary: "List this computer's models, and suggested ones",
    run: onInstallation(async () => (await import("./models")).listModels()),
  },
  {
    name: "model remove",
    operand: "ID",
    summary: "Remove a model, or cancel its download",
    run: onInstallation(async (invocation) => (await import("./models")).removeModel(invocation)),
  },
  {
    name: "login",
    takesUser: true,
    summary: "Print a link that signs you in, once",
    run: onInstallation(async ({ user, settings }) =>
      print(address(settings) + (await signInPath(await requireUser(user)))),
    ),
  },
  {
    name: "import",
    operand: "FILE",
    takesUser: true,
    summary: "Import a history, as JSON or zip",
    run: onInstallation(async (invocation) => (await import("./move-history")).importFile(invocation)),
  },
  {
    name: "export",
    operand: "DIR",
    takesUser: true,
    summary: "Write the history as JSON and Markdown files",
    run: onInstallation(async (invocation) => (await import("./move-history")).exportToFolder(invocation)),
  },
  {
    name: "rescue",
    operand: "DIR",
    summary: "Export all that can still be read from a damaged database",
    run: async (invocation) => (await import("./rescue")).rescue(invocation),
  },
  {
    name: "backup",
    operand: "FILE",
    summary: "Copy everything into one file, also while serving",
    run: async (invocation) => (await import("./backup")).backup(invocation),
  },
  {
    name: "restore",
    operand: "FILE",
    summary: "Check a backup, and restore it into an empty installation",
    run: async (invocation) => (await import("./backup")).restore(invocation),
  },
  {
    name: "encrypt",
    summary: "Encrypt what is stored, or change its key",
    run: async (invocation) => (await import("./encrypt")).encrypt(invocation),
  },
  {
    name: "doctor",
    summary: "Check settings, database and providers",
    run: async (invocation) => (await import("./doctor")).doctor(invocation),
  },
  {
    name: "db copy",
    operand: "URL",
    summary: "Copy the SQLite database into an empty PostgreSQL one",
    run: async (invocation) => (await import("./copy-database")).copyDatabase(invocation),
  },
  {
    name: "jobs dead",
    summary: "List background jobs that failed for good",
    run: onInstallation(async () => {
      for (const { id, type, attempts, endedAt, error } of await listDeadJobs())
        print(JSON.stringify({ id, type, attempts, endedAt, error }));
    }),
  },
  {
    name: "jobs retry",
    operand: "ID",
    summary: "Give a dead job another attempt",
    run: onInstallation(async ({ operand }) => {
      const queue = await (await import("@/lib/entry/boot/open-queue")).openQueue();
      const revived = await reviveJob(operand).finally(queue.stop);
      if (!revived)
        throw new ParlorError("NOT_FOUND", `No dead job has the id "${operand}". "parlor jobs dead" lists them.`);
    }),
  },
];

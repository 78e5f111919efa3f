import type { Cipher } from "../cipher";
import { columnKit, type Engine } from "../column-kit";
import { accessTables } from "./access";
import { accountTables } from "./accounts";
import { blobTables } from "./blobs";
import { conversationTables } from "./conversations";
import { extractionTables } from "./extractions";
import { fileTables } from "./files";
import { historyTables } from "./history";
import { installationTables } from "./installation";
import { jobTables } from "./jobs";
import { libraryTables } from "./library";
import { runTables } from "./runs";
import { scheduleTables } from "./schedules";
import { taskTables } from "./tasks";
import { teamTables } from "./team";
import { toolTables } from "./tools";
import { webhookTables } from "./webhooks";

/** Every table, each after those that it refers to. */
export function defineTables(engine: Engine, cipher?: Cipher) {
  const kit = columnKit(engine, cipher);
  const accounts = accountTables(kit);
  const conversations = conversationTables(kit, accounts.ownerColumns);
  const runs = runTables(kit, accounts.ownerColumns, conversations);
  const tasks = taskTables(kit, accounts.ownerColumns);
  return {
    ...installationTables(kit),
    ...accounts.tables,
    ...conversations,
    ...historyTables(kit, accounts.ownerColumns, conversations),
    ...runs,
    ...jobTables(kit),
    ...libraryTables(kit, accounts.ownerColumns),
    ...toolTables(kit, accounts.ownerColumns),
    ...fileTables(kit, accounts.ownerColumns, conversations),
    ...extractionTables(kit, accounts.ownerColumns),
    ...accessTables(kit, accounts.ownerColumns),
    ...tasks,
    ...blobTables(kit, accounts.ownerColumns, { ...conversations, ...runs, ...tasks }),
    ...webhookTables(kit, accounts.ownerColumns),
    ...scheduleTables(kit, accounts.ownerColumns),
    ...teamTables(kit, accounts.ownerColumns),
  };
}

export type Tables = ReturnType<typeof defineTables>;

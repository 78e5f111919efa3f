import { createDatabase } from "../../testing/harness/databases.ts";
import { startPostgres } from "../../testing/harness/services.ts";
import { longChats, manyChats, photos, toolResults } from "./chats.ts";
import { ROUNDS, Stage } from "./stage.ts";
import { batches, budgets, idle, lock, tasks } from "./work.ts";

const groups = { idle, tasks, batches, longChats, manyChats, toolResults, photos, budgets, lock };

/** Each group of actions gets a new installation. `PARLOR_BENCH_ONLY` names some of them, with commas between. */
async function onEngine(newDatabase: () => Promise<string | undefined>): Promise<void> {
  const wanted = process.env.PARLOR_BENCH_ONLY?.split(",");
  for (const [name, group] of Object.entries(groups)) {
    if (wanted && !wanted.includes(name)) continue;
    const stage = await new Stage(await newDatabase()).start();
    await group(stage).finally(() => stage.stop());
  }
}

export async function benchStalls(): Promise<void> {
  console.log(
    `Stalls: what one member's large work does to another user's stream and messages, the median of ${ROUNDS} rounds`,
  );
  await onEngine(async () => undefined);
  if (!process.env.PARLOR_TEST_SERVICES)
    return console.log("Not run on PostgreSQL: install it and set PARLOR_TEST_SERVICES=1.");
  const postgres = await startPostgres();
  await onEngine(() => createDatabase(postgres.url)).finally(postgres.stop);
}

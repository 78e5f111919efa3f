import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { CAPPED, heldBy } from "@/testing/checks/held-by";
import { sized } from "@/testing/harness/fault-size";
import { useParlor } from "@/testing/harness/use-parlor";

const REPLIES = sized(500, 10_000);
const WARM_UP = sized(300, 1000);
const HANDLES_OF_A_THREAD = 7;
const app = useParlor(() => CAPPED);

async function heldAfter(replies) {
  let conversationId;
  for (let index = 0; index < replies; index++) {
    if (index % 10 === 0) conversationId = await app.api.newConversation("Again");
    const { type } = await (await app.api.stream({ conversationId, prompt: `Turn ${index}` })).outcome();
    if (type !== "done") expect.fail(`Reply ${index} ended with ${type}.`);
    app.provider.reset();
  }
  await sleep(1500);
  return heldBy(app.parlor.server);
}

test(
  `${REPLIES} replies in a row leave memory, handles and timers flat`,
  { timeout: 300_000 + REPLIES * 100 },
  async () => {
    const before = await heldAfter(WARM_UP);
    const after = await heldAfter(REPLIES);
    console.log({ before, after });
    expect(after.megabytes - before.megabytes).toBeLessThan(5);
    expect(after.timers - before.timers).toBeLessThan(10);
    // A slow moment starts a further thread for SQLite, which lives until it has been calm for a while.
    expect(after.threads).toBeLessThanOrEqual(4);
    const forThreads = HANDLES_OF_A_THREAD * Math.max(0, after.threads - before.threads);
    expect(after.handles - before.handles - forThreads).toBeLessThan(5);
  },
);

import { randomBytes } from "node:crypto";
import sharp from "sharp";
import { calls } from "../../testing/fakes/tool-scripts.ts";
import type { ApiClient } from "../../testing/harness/api-client.ts";
import { largeExport } from "../large-export.ts";
import { judge, median, rounded } from "../report.ts";
import { counted, drain, MODEL, ROUNDS, type Stage } from "./stage.ts";

const WORDINESS = 4;
const RESULTS_IN_A_REPLY = 20;
const RESULT_BYTES = 4_900_000;
const TIMED_TURNS = 21;

export async function longChats(stage: Stage): Promise<void> {
  const { api } = await stage.addMember();
  for (const turns of [2000, 20_000]) {
    const file = Buffer.concat([...largeExport(0, 1, 2 * turns, WORDINESS)]);
    const chat = `a chat of ${counted(turns)} turns`;
    for (let round = 0; round < ROUNDS; round++) {
      await stage.watch(`importing ${chat}`, () => api.ok("POST", "/import", file));
      const [{ id }] = (await api.ok("GET", "/conversations")).items;
      const [last] = (await api.ok("GET", `/conversations/${id}?limit=1`)).messages;
      const fork = await stage.watch(`forking ${chat}`, () =>
        api.ok("POST", `/conversations/${id}/messages/${last.id}/fork`),
      );
      await stage.watch(`reading and exporting ${chat}`, async () => {
        for (const path of ["", "/export?format=zip"]) await drain(api.fetch("GET", `/conversations/${id}${path}`));
      });
      await stage.watch(`deleting ${chat}`, () =>
        api.ok("POST", "/conversations/bulk", { ids: [id], action: "purge" }),
      );
      await api.ok("POST", "/conversations/bulk", { ids: [fork.id], action: "purge" });
    }
  }
  stage.report();
}

export async function manyChats(stage: Stage): Promise<void> {
  const { api } = await stage.addMember();
  for (const count of [100, 1000]) {
    const file = Buffer.concat([...largeExport(0, count, 20, WORDINESS)]);
    for (let round = 0; round < ROUNDS; round++) {
      await stage.watch(`importing ${counted(count)} chats`, () => api.ok("POST", "/import", file));
      const ids: string[] = (await api.ok("GET", "/conversations?limit=1000")).items.map(
        ({ id }: { id: string }) => id,
      );
      // Every second one, so that their packs have to be rewritten.
      const some = ids.filter((_, index) => index % 2 === 0);
      const rest = ids.filter((_, index) => index % 2 === 1);
      await stage.watch(`deleting half of ${counted(count)} imported chats`, () =>
        api.ok("POST", "/conversations/bulk", { ids: some, action: "purge" }),
      );
      await api.ok("POST", "/conversations/bulk", { ids: rest, action: "purge" });
    }
  }
  stage.report();
}

/** A reply of 20 steps, each of which fetches a result. The model is sent the start of each. */
async function fetchResults(stage: Stage, api: ApiClient, conversationId: string): Promise<void> {
  stage.provider.next(...Array.from({ length: RESULTS_IN_A_REPLY }, () => calls(["report"])));
  const input = {
    model: MODEL,
    conversationId,
    prompt: "Fetch them.",
    tools: ["report"],
    maxSteps: RESULTS_IN_A_REPLY + 1,
  };
  await drain(api.fetch("POST", "/generate", input));
  stage.provider.reset();
}

export async function toolResults(stage: Stage): Promise<void> {
  const { api } = await stage.addMember();
  const record = (index: number): object => ({ index, note: randomBytes(38).toString("hex") });
  const report = JSON.stringify(Array.from({ length: RESULT_BYTES / 102 }, (_, index) => record(index)));
  stage.provider.fallback = (exchange) => exchange.say("Done.").finish();
  await api.ok("POST", "/http-tools", { name: "report", description: "A report.", url: stage.service.url });
  async function turn(conversationId: string): Promise<number> {
    const startedAt = performance.now();
    await api.ok("POST", "/generate", { model: MODEL, conversationId, prompt: "And now?" });
    stage.provider.reset();
    return performance.now() - startedAt;
  }

  stage.service.handle = (visit) => visit.send(report);
  const plain = await api.newConversation("Plain");
  const large = await api.newConversation("Large results");
  for (let replies = 1; replies <= 10; replies++) {
    await stage.watch("a reply that fetches 98 MB of tool results", () => fetchResults(stage, api, large));
    if (replies !== 1 && replies !== 10) continue;
    const chat = `a chat with ${98 * replies} MB of tool results`;
    for (let round = 0; round < ROUNDS; round++) await stage.watch(`a turn of ${chat}`, () => turn(large));
    const times = { large: [] as number[], plain: [] as number[] };
    for (let round = 0; round < TIMED_TURNS; round++) {
      // The owner's messages come at a steady pace, so a fixed order could meet them on one side every time.
      const order = round % 2 ? (["plain", "large"] as const) : (["large", "plain"] as const);
      for (const side of order) times[side].push(await turn({ large, plain }[side]));
    }
    const largeMs = median(times.large);
    const plainMs = median(times.plain);
    const detail = `${rounded(largeMs)} against ${rounded(plainMs)} ms`;
    const what = `${stage.engine}, a turn of ${chat}, as a ratio to a plain one`;
    if (replies === 1) judge(what, largeMs / plainMs, 2, detail);
    else console.log(`       ${what}: ${rounded(largeMs / plainMs)}; ${detail}`);
  }
  stage.report();
}

/** Blurred noise, which is as large as a photo and as hard to compress. */
function photo(): Promise<Buffer> {
  const raw = { width: 750, height: 500, channels: 3 as const };
  return sharp(randomBytes(750 * 500 * 3), { raw })
    .resize(3000, 2000)
    .jpeg({ quality: 70 })
    .toBuffer();
}

export async function photos(stage: Stage): Promise<void> {
  const { api } = await stage.addMember();
  const conversationId = await api.newConversation("Photos");
  stage.provider.fallback = (exchange) => exchange.say("Nice.").finish();
  async function turn(fileIds?: string[]): Promise<void> {
    await api.ok("POST", "/generate", { model: MODEL, conversationId, prompt: "Look.", fileIds });
    stage.provider.reset();
  }
  for (let count = 10; count <= 200; count += 10) {
    const fileIds: string[] = [];
    while (fileIds.length < 10) fileIds.push((await api.addFile("photo.jpg", await photo())).id);
    await turn(fileIds);
    if (count !== 20 && count !== 200) continue;
    for (let round = 0; round < ROUNDS; round++)
      await stage.watch(`a turn of a chat with ${count} photos`, () => turn());
  }
  stage.report();
}

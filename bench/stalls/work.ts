import { setTimeout as sleep } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import { counted, drain, MODEL, numbersTo, ROUNDS, type Stage } from "./stage.ts";

const BATCH_ROWS = 100_000;
const LOCK_MS = 2000;

export async function idle(stage: Stage): Promise<void> {
  for (let round = 0; round < ROUNDS; round++) await stage.watch("nothing for 3 s", () => sleep(3000));
  stage.report();
}

/** 10,000 is the most that one user can queue. */
export async function tasks(stage: Stage): Promise<void> {
  stage.provider.fallback = () => undefined;
  for (const count of [5000, 10_000])
    for (let round = 0; round < ROUNDS; round++) {
      const { id, api } = await stage.addMember();
      let last = "";
      // The first four are taken up, and wait for the provider.
      for (let task = 0; task < 5; task++) last = await api.submit("generate", { model: MODEL, prompt: "Go" });
      const columns = "user_id, workspace_id, type, status, progress, request_id, submitted_at, title, input";
      await stage.sql(
        `insert into tasks (id, ${columns}) select id || (100000 + n), ${columns} from tasks, ${numbersTo(count - 1)} where id = '${last}'`,
      );
      await stage.watch(`listing 1,000 of ${counted(count)} queued tasks`, () =>
        drain(api.fetch("GET", "/tasks?limit=1000")),
      );
      await stage.watch(`disabling a member with ${counted(count)} queued tasks`, () =>
        stage.owner.ok("PATCH", `/users/${id}`, { disabled: true }),
      );
    }
  stage.report();
}

/** 100,000 rows are the most that a batch can have, so the tenfold one has longer rows. */
export async function batches(stage: Stage): Promise<void> {
  const { api } = await stage.addMember();
  const schema = { type: "object", properties: { topic: { type: "string" } }, required: ["topic"] };
  stage.provider.fallback = (exchange) => exchange.say('{"topic":"delivery"}').finish();
  for (const repeats of [1, 10]) {
    const text = "The parcel came late and was wet. ".repeat(repeats);
    const csv = `id,review\n${Array.from({ length: BATCH_ROWS }, (_, index) => `${index},${text}`).join("\n")}\n`;
    const { id: fileId } = await api.addFile("reviews.csv", csv);
    const size = `${counted(BATCH_ROWS)} rows, ${Math.round(csv.length / 1e6)} MB`;
    for (let round = 0; round < ROUNDS; round++) {
      const { id } = await stage.watch(`starting a batch of ${size}`, () =>
        api.ok("POST", "/extractions", { fileId, batch: { column: "review" }, schema, model: MODEL }),
      );
      while ((await api.ok("GET", `/extractions/${id}`)).succeeded < 8) await sleep(50);
      await api.ok("POST", `/extractions/${id}/cancel`);
      await sleep(1500);
      await stage.sql(
        `update extraction_rows set status = 'completed', result = (select result from extraction_rows where extraction_id = '${id}' and number = 1) where extraction_id = '${id}'`,
      );
      await sleep(500);
      await stage.watch(`downloading it (${size})`, () =>
        drain(api.fetch("GET", `/extractions/${id}/export?format=csv`)),
      );
      await stage.watch(`deleting it (${size})`, () => api.ok("DELETE", `/extractions/${id}`));
    }
  }
  stage.report();
}

export async function budgets(stage: Stage): Promise<void> {
  const { id, api } = await stage.addMember();
  stage.provider.fallback = (exchange) => exchange.say("Yes.").finish();
  const ask = (): Promise<unknown> => api.ok("POST", "/generate", { model: MODEL, prompt: "Go" });
  await stage.owner.ok("PATCH", `/users/${id}`, { budget: { tokens: 1e12 } });
  await ask();
  const columns = "user_id, workspace_id, day, model, purpose, input_tokens, output_tokens, estimated, failed";
  await stage.sql(
    `insert into usage_records (id, ${columns}) select id || n, ${columns} from usage_records, ${numbersTo(300_000)} where user_id = '${id}'`,
  );
  for (let round = 0; round < ROUNDS; round++)
    await stage.watch("a call under a budget, after 300,000 this month", ask);
  stage.report();
}

/** Nothing can be saved meanwhile, so that wait is only reported. */
export async function lock(stage: Stage): Promise<void> {
  if (stage.engine !== "SQLite") return;
  const { api } = await stage.addMember();
  for (let round = 0; round < ROUNDS; round++) {
    let slowestMs = 0;
    await stage.watch(`another process holding the write lock for ${LOCK_MS / 1000} s`, async () => {
      const other = new Sqlite(stage.file, { timeout: 10_000 }).exec("begin immediate");
      for (const endsAt = performance.now() + LOCK_MS; performance.now() < endsAt; await sleep(50)) {
        const askedAt = performance.now();
        await Promise.all([api.ok("GET", "/api/health"), api.ok("GET", "/conversations")]);
        slowestMs = Math.max(slowestMs, performance.now() - askedAt);
      }
      other.close();
    });
    console.log(`       the slowest read or health check under that lock took ${Math.round(slowestMs)} ms`);
  }
  stage.report({ judgesSaving: false });
}

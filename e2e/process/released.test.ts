import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { inDatabase } from "@/testing/harness/in-database";
import { Parlor } from "@/testing/harness/parlor";
import { temporaryFolder } from "@/testing/harness/programs";

const versions = readdirSync("e2e/released").filter((name) => /^\d/.test(name));
const said = ({ messages }) => messages.map(({ role, content }) => [role, content]);

describe.each(versions)("what version %s stored", (version) => {
  const file = (name) => resolve("e2e/released", version, name);
  const answers = JSON.parse(readFileSync(file("answers.json"), "utf8"));

  test("opens, and answers as it did then", async () => {
    const parlor = await Parlor.create();
    const backup = resolve(temporaryFolder(), "backup");
    writeFileSync(backup, gunzipSync(readFileSync(file("backup.gz"))));
    await parlor.run(["restore", backup]).output();
    const api = await (await parlor.start()).client();
    for (const [path, answer] of Object.entries(answers)) {
      const now = JSON.stringify(await api.ok("GET", path)).replace(/http:\/\/127\.0\.0\.1:\d+/g, "ADDRESS");
      expect(JSON.parse(now), path).toMatchObject(answer);
    }
    const [{ id, messages }] = Object.values(answers);
    const usage = await api.ok("GET", `/conversations/${id}/usage`);
    const spent = messages.reduce((sum, { usage }) => sum + usage.outputTokens, 0);
    expect([spent > 0, usage.outputTokens >= spent]).toEqual([true, true]);
    const [records, totals] = await inDatabase(parlor, ({ query, tables }) =>
      Promise.all([query.select().from(tables.usageRecords), query.select().from(tables.usageTotals)]),
    );
    expect(totals.reduce((sum, { tokens }) => sum + tokens, 0)).toBe(
      records.reduce((sum, { inputTokens, outputTokens }) => sum + inputTokens + outputTokens, 0),
    );
    expect(parlor.faults()).toEqual([]);
    await parlor.server.stop();
  });

  test("imports from its export", async () => {
    const parlor = await (await Parlor.create()).start();
    const api = await parlor.client();
    expect(await api.ok("POST", "/import", readFileSync(file("export.zip")))).toMatchObject({
      imported: 4,
      failed: [],
    });
    const { items } = await api.ok("GET", "/conversations");
    const all = await Promise.all(items.map(async ({ id }) => said(await api.ok("GET", `/conversations/${id}`))));
    expect(all).toContainEqual(said(Object.values(answers)[0]));
    await parlor.server.stop();
  });
});

import { expect, test } from "vitest";
import { readData } from "@/testing/fixtures/public-data";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();

const folded = (text) => text.replace(/\s+/g, " ");
const expected = JSON.parse(readData("documents", "expect.json").toString());

test.each(Object.keys(expected))("the real file %s is read right", async (name) => {
  const { id } = await app.api.addFile(name, readData("documents", name));
  const text = folded(await (await app.api.fetch("GET", `/files/${id}/text`)).text());
  for (const wanted of expected[name].mustContain) expect(text).toContain(folded(wanted));
  for (const unwanted of expected[name].mustNotContain) expect(text).not.toContain(folded(unwanted));
});

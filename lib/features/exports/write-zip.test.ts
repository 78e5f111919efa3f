import { expect, test } from "vitest";
import yauzl from "yauzl";
import { zipOf } from "@/testing/fixtures/zips";

test("a zip of more than 65,535 files lists them all", async () => {
  const zip = await yauzl.fromBufferPromise(
    await zipOf(Object.fromEntries(Array.from({ length: 66_000 }, (_, n) => [`菜谱 ${n}.md`, "text"]))),
  );
  expect((await Array.fromAsync(zip.eachEntry(), ({ fileName }) => fileName)).slice(65_998)).toEqual([
    "菜谱 65998.md",
    "菜谱 65999.md",
  ]);
});

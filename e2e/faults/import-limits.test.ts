import { once } from "node:events";
import { request } from "node:http";
import { json } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { afterEach, expect, test } from "vitest";
import { writeZip } from "@/lib/features/exports/write-zip";
import { CAPPED } from "@/testing/checks/held-by";
import { expectRefused, many, naming, text } from "@/testing/checks/limit-checks";
import { zipOf } from "@/testing/fixtures/zips";
import { sized } from "@/testing/harness/fault-size";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor(() => CAPPED);
const send = (file) => app.api.call("POST", "/import", file);
const IMPORTED = { imported: 1, failed: [] };
const LONG_MS = sized(300_000, 900_000);
afterEach(() => app.api.ok("GET", "/api/health"));

/** Holds no file in memory. Not with `fetch`, which gives up on an answer after five minutes. */
async function sendInPieces(pieces) {
  const headers = { authorization: `Bearer ${app.api.key}` };
  const sending = request(`${app.parlor.url}/api/v1/import`, { method: "POST", headers });
  const [[response]] = await Promise.all([once(sending, "response"), pipeline(pieces, sending)]);
  return json(response);
}

const chat = (name, chat_messages = [{ sender: "human", text: "Hi" }]) =>
  JSON.stringify({ uuid: name, name, chat_messages });
const turns = (count, said) => many(count, (index) => ({ sender: index % 2 ? "assistant" : "human", text: said }));
const padded = (name, json) => `${chat(name).slice(0, -1)},"more":${json}}`;
const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);

test.each([
  ...sized([], [["bytes", 100e6, 100e6, (name, n) => chat(name, turns(n / 100_000, text(100_000)))]]),
  ["messages", 100_000, sized(500, 100_000), (name, n) => chat(name, turns(n, "Hi"))],
  ["levels of JSON", 50_000, 50_000, (name, n) => padded(name, nested(n - 1))],
  ["objects and lists", 4e6, 4e6 - 10, (name, n) => padded(name, `[${"{},".repeat(n)}0]`)],
  ["values", 10e6, 10e6 - 10, (name, n) => padded(name, `[${"0,".repeat(n)}0]`)],
  [
    "levels of a tool's data",
    100,
    100,
    (name, n) =>
      chat(name, [
        { sender: "assistant", content: [{ type: "tool_use", name: "a", input: { a: JSON.parse(nested(n - 1)) } }] },
      ]),
  ],
])(
  "a conversation's %s, limited to %d: %d are taken, and far more are reported with the limit",
  async (what, limit, within, make) => {
    expect((await send(make(`Within: ${what}`, within))).body).toMatchObject(IMPORTED);
    expect((await send(`[${make("Beyond", limit * sized(1.5, 4))},${chat(`After: ${what}`)}]`)).body).toMatchObject({
      imported: 1,
      failed: [{ title: "Beyond", reason: expect.stringMatching(naming(limit)) }],
    });
  },
  LONG_MS,
);

test("zips are taken three deep, and refused twelve deep", async () => {
  const zips = async (depth) =>
    zipOf(depth > 1 ? { "conversations.zip": await zips(depth - 1) } : { "conversations.json": chat("Zipped") });
  expect((await send(await zips(3))).body).toMatchObject(IMPORTED);
  expectRefused(await send(await zips(12)), 3);
});

test(
  "a zip of many files is taken, and one that lists four million is refused with its limit",
  async () => {
    async function* files() {
      for (let index = sized(2000, 1e6); index > 1; index--) {
        // Else this process would not notice that the server has closed its idle connection meanwhile.
        if (index % 1000 === 0) await setImmediate();
        yield { name: `${index}.txt`, body: "", modifiedAt: new Date() };
      }
      yield { name: "conversations.json", body: chat("Among many"), modifiedAt: new Date() };
    }
    expect(await sendInPieces(writeZip(files()))).toMatchObject(IMPORTED);

    // Only the end of a Zip64 file, which is all that is read: its record, the pointer to that, and the plain record.
    const end = Buffer.alloc(56 + 20 + 22);
    for (const [value, offset] of [
      [0x06064b50, 0],
      [44, 4],
      [4e6, 24],
      [4e6, 32],
      [0x07064b50, 56],
      [1, 72],
      [0x06054b50, 76],
      [0xffffffff, 84],
    ])
      end.writeUInt32LE(value, offset);
    expectRefused(await send(end), 1e6);
  },
  LONG_MS,
);

const ITEM_BYTES = 10 * 2 ** 20;
const ITEMS = sized(3, 2047);
const bulky = (name) => padded(name, `"${"x".repeat(ITEM_BYTES)}"`);

function* vastJson() {
  for (let index = 0; index < ITEMS; index++) yield `${index ? "," : "["}${bulky(`In a file ${index}`)}`;
  yield "]";
}

function* vastFiles() {
  for (let index = 0; index < ITEMS; index++)
    yield { name: `conversations-${index}.json`, body: bulky(`In a zip ${index}`), modifiedAt: new Date() };
}

test.each([
  ["a file", vastJson],
  ["a zip", () => writeZip(vastFiles())],
])(
  `%s with ${ITEMS} conversations of 10 MB each is taken whole`,
  async (_, bytes) => {
    expect(await sendInPieces(bytes())).toMatchObject({ imported: ITEMS, failed: [] });
  },
  2 * LONG_MS,
);

test("a file that announces 80 GB is refused before it has been sent", async () => {
  const headers = { authorization: `Bearer ${app.api.key}`, "content-length": 80e9 };
  const sending = request(`${app.parlor.url}/api/v1/import`, { method: "POST", headers });
  sending.on("error", () => undefined).write("[");
  const [response] = await once(sending, "response");
  expectRefused({ status: response.statusCode, body: await json(response) }, /\b20 GB/);
  sending.destroy();
});

test("a zip whose file unpacks to 80 GB is refused before it is unpacked", async () => {
  const zip = await zipOf({ "conversations.json": chat("Vast") });
  // A size past 4 GB stands in a Zip64 field, at the end of the file's line of the directory.
  const line = zip.indexOf("PK\x01\x02");
  const end = zip.length - 22;
  const field = Buffer.from([1, 0, 8, 0, ...Buffer.alloc(8)]);
  field.writeBigUInt64LE(80_000_000_000n, 4);
  zip.writeUInt32LE(0xffffffff, line + 24);
  zip.writeUInt16LE(field.length, line + 30);
  zip.writeUInt32LE(end - line + field.length, end + 12);
  expectRefused(
    await send(Buffer.concat([zip.subarray(0, end), field, zip.subarray(end)])),
    /unpacks to more than 20 GB/,
  );
});

test.each([2500, 20_000])(
  "a persona that nests %d deep fails by itself, also in a file that a thread reads",
  async (depth) => {
    const library = `{"format":"parlor-personas","version":1,"items":[{"name":"Deep","more":${nested(depth)}}]}`;
    const { body } = await send(`[${library},${padded(`Beside ${depth}`, `"${text(600_000)}"`)}]`);
    expect(body).toMatchObject({
      imported: 1,
      failed: [{ title: "Deep", reason: expect.stringMatching(naming(100)) }],
    });
  },
);

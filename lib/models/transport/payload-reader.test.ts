import { Readable } from "node:stream";
import fc from "fast-check";
import { expect, test } from "vitest";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import { randomPieces } from "@/testing/fixtures/pieces";
import { readPayloads } from "./payload-reader";

const endpoint = { id: "scripted", name: "Scripted", baseUrl: "http://127.0.0.1", headers: {} };
const framings = [
  (json) => `data: ${json}\n\n`,
  (json) => `: waiting\r\nevent: chunk\r\ndata:${json}\r\n\r\n`,
  (json) => `${json}\n`,
];

async function read(body, seed) {
  const payloads = [];
  await readPayloads(endpoint, Readable.from(randomPieces(body, seed, 9)), (payload) => void payloads.push(payload));
  return payloads;
}

test("any stream gives its payloads, however it is framed and cut", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.record({ text: fc.string({ unit: "binary" }) }), { minLength: 1 }),
      fc.constantFrom(...framings),
      fc.nat(),
      async (payloads, frame, seed) =>
        void expect(await read(payloads.map((payload) => frame(JSON.stringify(payload))).join(""), seed)).toEqual(
          payloads,
        ),
    ),
  ));

test("any jumble ends in objects, or in an error that can be shown", () =>
  fc.assert(
    fc.asyncProperty(
      fc.string({
        unit: fc.constantFrom("data:", "event:", "error", ":", "\n", "{", "}", "null", '"error":', "<", "1"),
        minLength: 1,
      }),
      fc.nat(),
      async (body, seed) =>
        void expect(
          await read(body, seed).then((all) => all.every((each) => typeof each === "object"), isParlorError),
        ).toBe(true),
    ),
    { numRuns: 1000 },
  ));

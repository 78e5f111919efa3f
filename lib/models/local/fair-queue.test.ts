import { expect, test } from "vitest";
import { FairQueue } from "./fair-queue";

const signal = new AbortController().signal;

test("callers take turns, however long one's backlog is", async () => {
  const queue = new FairQueue();
  const order = [];
  const names = ["a1", "a2", "a3", "a4", "b1", "b2", "c1"];
  await Promise.all(names.map((name) => queue.run({ callerId: name[0], signal }, async () => order.push(name))));
  expect(order).toEqual(["a1", "b1", "c1", "a2", "b2", "a3", "a4"]);
});

test("work that fails or is withdrawn lets the rest move up", async () => {
  const queue = new FairQueue();
  const first = Promise.withResolvers();
  const leaving = new AbortController();
  const places = [];
  const outcomes = Promise.allSettled([
    queue.run({ callerId: "a", signal }, () => first.promise),
    queue.run({ callerId: "b", signal: leaving.signal }, async () => "never"),
    queue.run({ callerId: "c", signal, onWait: (ahead) => places.push(ahead) }, async () => "done"),
  ]);
  leaving.abort("left");
  first.reject("failed");
  expect(await outcomes).toMatchObject([{ reason: "failed" }, { reason: "left" }, { value: "done" }]);
  expect(places).toEqual([2, 1]);
});

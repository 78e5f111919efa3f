// Loaded into a server under test, so that it prints what it holds whenever it is signalled.
import { createHook } from "node:async_hooks";
import { readdirSync } from "node:fs";

const timers = new Set();
createHook({
  init: (id, type) => type === "Timeout" && timers.add(id),
  destroy: (id) => timers.delete(id),
}).enable();

let threads = 0;
process.on("worker", (worker) => {
  threads++;
  worker.once("exit", () => threads--);
});

process.on("SIGUSR2", () => {
  globalThis.gc?.();
  setImmediate(() => {
    const { heapUsed, external } = process.memoryUsage();
    const held = {
      megabytes: (heapUsed + external) / 1e6,
      handles: readdirSync("/dev/fd").length,
      timers: timers.size,
      threads,
    };
    console.log(`held ${JSON.stringify(held)}`);
  });
});

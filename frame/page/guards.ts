// Not every browser gives a sandboxed frame a process of its own, so a page that runs away could freeze the chat.
// These guards catch mistakes. They are no wall against a page that means harm: the sandbox is.
import { tell } from "./tell";

const MAX_TASK_MS = 3000;
const MAX_TASK_BYTES = 512 * 2 ** 20;
const MAX_ARRAY_LENGTH = 10_000_000;
const MAX_STRIDE = 1024;
const BYTES_PER_ITEM = 8;

const { now } = Date;
const channel = new MessageChannel();
/** The stretch of script that has run since the page last yielded. */
let task: { startedAt: number; checkedAt: number; bytes: number } | undefined;
let stride = 1;
let countdown = 0;
let hasStopped = false;

channel.port1.onmessage = () => {
  task = undefined;
  stride = 1;
  countdown = 0;
};

function currentTask(): NonNullable<typeof task> {
  if (!task) channel.port2.postMessage(0);
  task ??= { startedAt: now(), checkedAt: now(), bytes: 0 };
  return task;
}

function stop(limit: "time" | "memory"): never {
  if (!hasStopped) tell({ type: "stopped", limit });
  hasStopped = true;
  countdown = 0;
  throw new RangeError("The page was stopped.");
}

export const isStopped = (): boolean => hasStopped;

/** Called at each turn of each loop. Reading the clock costs more than a quick turn, so it is read less often in those. */
export function guardLoop(): void {
  if (countdown-- > 0) return;
  const running = currentTask();
  const time = now();
  if (hasStopped || time - running.startedAt > MAX_TASK_MS) stop("time");
  stride = time === running.checkedAt ? Math.min(stride * 2, MAX_STRIDE) : 1;
  running.checkedAt = time;
  countdown = stride;
}

function spend(bytes: number): void {
  const running = currentTask();
  running.bytes += bytes || 0;
  if (running.bytes > MAX_TASK_BYTES) stop("memory");
}

function guardConstructor(name: string): void {
  const original = Reflect.get(globalThis, name) as { BYTES_PER_ELEMENT?: number; prototype: object };
  const guarded = new Proxy(original as typeof original & (new () => object), {
    construct(target, values, newTarget) {
      if (typeof values[0] === "number") spend(values[0] * (original.BYTES_PER_ELEMENT ?? 1));
      return Reflect.construct(target, values, newTarget);
    },
  });
  Reflect.set(original.prototype, "constructor", guarded);
  Reflect.set(globalThis, name, guarded);
}

export function guardMemory(): void {
  const { fill, push } = Array.prototype;
  const { from } = Array;
  Array.prototype.fill = function (this: unknown[], ...values) {
    spend(this.length * BYTES_PER_ITEM);
    return fill.apply(this, values);
  };
  Array.prototype.push = function (this: unknown[], ...values) {
    if (this.length > MAX_ARRAY_LENGTH) stop("memory");
    return push.apply(this, values);
  };
  Array.from = function (this: unknown, ...values: Parameters<typeof from>) {
    spend(((values[0] as ArrayLike<unknown>)?.length ?? 0) * BYTES_PER_ITEM);
    return from.apply(this, values);
  } as typeof from;
  const kinds = ["Int8", "Uint8", "Uint8Clamped", "Int16", "Uint16", "Int32", "Uint32", "Float32", "Float64"];
  for (const name of ["ArrayBuffer", ...kinds.map((kind) => `${kind}Array`)]) guardConstructor(name);
}

import { setFlagsFromString } from "node:v8";
import { slot } from "./slot";

const usersSlot = slot<number>("users of a frugal heap");

/** Left alone, V8 lets the heap grow to four times what is alive before it collects. */
export const limitHeapGrowth = (percent = 30): void => setFlagsFromString(`--heap-growing-percent=${percent}`);

function count(change: number): void {
  const users = (usersSlot.find() ?? 0) + change;
  usersSlot.set(users);
  setFlagsFromString(`--semi-space-growth-factor=${users > 0 ? 1 : 2}`);
  limitHeapGrowth(users > 0 ? 50 : undefined);
}

/**
 * Under steady work V8 lets garbage grow by some 200 MB before it collects any. Until the returned function is called
 * it collects early instead. That costs streaming a quarter more CPU, so it is only for imports and exports.
 */
export function keepHeapSmall(): () => void {
  count(1);
  return () => count(-1);
}

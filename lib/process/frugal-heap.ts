import { setFlagsFromString } from "node:v8";
import { slot } from "./slot";

const usersSlot = slot<number>("users of a frugal heap");

function count(change: number): void {
  const users = (usersSlot.find() ?? 0) + change;
  usersSlot.set(users);
  setFlagsFromString(`--semi-space-growth-factor=${users > 0 ? 1 : 2}`);
  setFlagsFromString(`--heap-growing-percent=${users > 0 ? 50 : 0}`);
}

/**
 * Under steady work V8 lets garbage grow by some 200 MB before it collects any. Until the returned function is called
 * it collects early instead. That costs streaming a quarter more CPU, so it is only for imports and exports.
 */
export function keepHeapSmall(): () => void {
  count(1);
  return () => count(-1);
}

const stateKey = Symbol.for("parlor.state");
const state = ((globalThis as Record<symbol, unknown>)[stateKey] ??= new Map()) as Map<string, unknown>;

interface Slot<Value> {
  /** Throws if the slot has not been set. */
  get(): Value;
  /** Undefined if the slot has not been set, as for state that a server has and a command does not. */
  find(): Value | undefined;
  set(value: Value): void;
}

/**
 * A named process-wide singleton. The launcher and each of Next's bundles load their own copy of a module, so whatever
 * must exist only once is created by the launcher and reached through a slot.
 */
export function slot<Value>(name: string): Slot<Value> {
  return {
    get() {
      if (!state.has(name)) throw new Error(`Parlor's ${name} is not ready. Start it with "npm start" or "parlor".`);
      return state.get(name) as Value;
    },
    find: () => state.get(name) as Value | undefined,
    set: (value) => void state.set(name, value),
  };
}

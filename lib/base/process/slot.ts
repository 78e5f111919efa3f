const stateKey = Symbol.for("parlor.state");
const state = ((globalThis as Record<symbol, unknown>)[stateKey] ??= new Map()) as Map<string, unknown>;

interface Slot<Value> {
  get(): Value;
  /** For state that only a serving process has. */
  find(): Value | undefined;
  set(value: Value): void;
}

/**
 * A named place in the process's state. The launcher and each of Next's bundles load their own copy of a module, so
 * whatever must exist once is made by the launcher and reached through a slot.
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

import { useSyncExternalStore } from "react";

/** State that lives outside React, because requests and live events change it in an order of their own. */
export class Store<State> {
  private readonly listeners = new Set<() => void>();

  state: State;

  constructor(readonly first: State) {
    this.state = first;
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  /** Whether a component shows it. */
  get watched(): boolean {
    return this.listeners.size > 0;
  }

  protected set(changes: Partial<State>): void {
    this.state = { ...this.state, ...changes };
    for (const listener of this.listeners) listener();
  }
}

export function useStore<State>(store: Store<State>): State {
  // A part of the page may be hydrated after its store has changed, and must first match what the server rendered.
  return useSyncExternalStore(
    store.subscribe,
    () => store.state,
    () => store.first,
  );
}

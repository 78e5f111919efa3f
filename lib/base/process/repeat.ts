import { log, loggable } from "./log";

/** The handle of work that `repeat` runs periodically. Rounds never overlap. */
export interface Repeater {
  /** Runs the work now, or once more after the round under way. */
  wake(): void;
  /** Like `wake`, and resolves when the round that is then under way has ended. Never rejects. */
  runNow(): Promise<void>;
  /** Prevents further rounds, and resolves when the round in progress has ended. Never rejects. */
  stop(): Promise<void>;
}

/** Runs `work` again and again with a pause between rounds. Of a series of failures only the first is logged. */
export function repeat(name: string, pauseMs: number, work: () => Promise<unknown>): Repeater {
  let round: Promise<void> | undefined;
  let again = false;
  let stopped = false;
  let failing = false;
  const timer = setTimeout(wake, pauseMs).unref();

  async function attempt(): Promise<void> {
    try {
      await work();
      if (failing) log().info(`${name} works again`);
      failing = false;
    } catch (error) {
      if (!failing) log().warn({ error: loggable(error) }, `${name} failed and will be tried again`);
      failing = true;
    }
  }

  function wake(): void {
    if (stopped) return;
    again = round !== undefined;
    round ??= attempt().then(() => {
      round = undefined;
      if (again) wake();
      else if (!stopped) timer.refresh();
    });
  }

  return {
    wake,
    async runNow() {
      wake();
      await round;
    },
    async stop() {
      stopped = true;
      clearTimeout(timer);
      await round;
    },
  };
}

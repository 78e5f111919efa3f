interface Waiter {
  start(): void;
  onWait(ahead: number): void;
  /** What `onWait` was last told. */
  ahead?: number;
}

/** A caller's place in a `FairQueue`. */
export interface Turn {
  callerId: string;
  /** Aborting it leaves the queue, and `run` rejects. Work that has already started is not interrupted. */
  signal: AbortSignal;
  /** Called whenever the number of pieces of work before this one changes, and never if there is none. */
  onWait?(ahead: number): void;
}

/** Does one piece of work at a time. Callers take turns, so that one with a backlog delays another by one piece. */
export class FairQueue {
  /** In the order in which the callers are served. */
  private readonly waiting = new Map<string, Waiter[]>();
  private serving: string | undefined;

  async run<Value>({ callerId, signal, onWait = () => undefined }: Turn, work: () => Promise<Value>): Promise<Value> {
    signal.throwIfAborted();
    const { promise: started, resolve, reject } = Promise.withResolvers<void>();
    const waiter: Waiter = { start: resolve, onWait };
    const leave = (): void => {
      const wasWaiting = this.remove(callerId, waiter);
      if (wasWaiting) reject(signal.reason);
      this.advance();
    };
    this.waiting.set(callerId, [...(this.waiting.get(callerId) ?? []), waiter]);
    signal.addEventListener("abort", leave, { once: true });
    this.advance();
    await started.finally(() => signal.removeEventListener("abort", leave));
    try {
      return await work();
    } finally {
      this.sendToBack(callerId);
      this.serving = undefined;
      this.advance();
    }
  }

  private remove(callerId: string, waiter: Waiter): boolean {
    const own = this.waiting.get(callerId) ?? [];
    const rest = own.filter((other) => other !== waiter);
    if (rest.length > 0) this.waiting.set(callerId, rest);
    else this.waiting.delete(callerId);
    return rest.length < own.length;
  }

  private sendToBack(callerId: string): void {
    const own = this.waiting.get(callerId);
    this.waiting.delete(callerId);
    if (own) this.waiting.set(callerId, own);
  }

  private advance(): void {
    const [first] = this.waiting;
    if (this.serving === undefined && first) {
      const [callerId, own] = first;
      const waiter = own[0] as Waiter;
      this.serving = callerId;
      this.remove(callerId, waiter);
      waiter.start();
    }
    this.reportPositions();
  }

  private reportPositions(): void {
    if (this.serving !== undefined) this.sendToBack(this.serving);
    let lines = [...this.waiting.values()];
    for (let round = 0, ahead = 1; lines.length > 0; round++) {
      for (const waiter of lines.map((line) => line[round] as Waiter)) {
        if (waiter.ahead !== ahead) waiter.onWait(ahead);
        waiter.ahead = ahead;
        ahead++;
      }
      lines = lines.filter((line) => line.length > round + 1);
    }
  }
}

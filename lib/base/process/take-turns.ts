/** Runs a piece of work when its turn has come. */
export type Turns = <Value>(work: () => Promise<Value>) => Promise<Value>;

/** At most `atOnce` pieces of work run at a time, and the rest wait in order. */
export function takeTurns(atOnce: number): Turns {
  const waiting: (() => void)[] = [];
  let free = atOnce;
  return async (work) => {
    if (free > 0) free--;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else free++;
    }
  };
}

/** As `takeTurns`, with one piece of work for each user at a time, so that nobody's backlog holds up the others. */
export function takeFairTurns(atOnce: number): (userId: string) => Turns {
  const shared = takeTurns(atOnce);
  const lastOf = new Map<string, Promise<unknown>>();
  return (userId) => (work) => {
    const result = (lastOf.get(userId) ?? Promise.resolve()).then(() => shared(work));
    const settled: Promise<unknown> = result
      .catch(() => undefined)
      .then(() => lastOf.get(userId) === settled && lastOf.delete(userId));
    lastOf.set(userId, settled);
    return result;
  };
}

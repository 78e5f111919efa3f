import { SqliteThread } from "./sqlite-thread";

const MAX_THREADS = 4;
/** A further thread starts when all have been taken for this long. */
const SLOW_MS = 20;
/** The further threads end when no work has been slow for this long. */
const CALM_MS = 30_000;

type Purpose = "read" | "write";

interface Member {
  thread: SqliteThread;
  /** Undefined while the thread is idle. */
  use?: { purpose: Purpose; since: number };
}

const isLong = ({ use }: Member): boolean => use !== undefined && performance.now() - use.since >= SLOW_MS;

/**
 * The threads that run queries. Each takes 10 MB, so there is one, and more only while slow work would make others
 * wait. Reads never take them all. The caller asks for one write at a time.
 */
export class SqlitePool {
  private members: Member[] = [];
  private readonly waiting: Record<Purpose, ((member: Member) => void)[]> = { read: [], write: [] };
  private growthTimer: NodeJS.Timeout | undefined;
  private shrinkTimer: NodeJS.Timeout | undefined;
  private readonly uses = new Set<Promise<unknown>>();
  private isClosed = false;

  constructor(
    private readonly file: string,
    private readonly calmMs = CALM_MS,
  ) {
    this.add();
  }

  /** Gives `work` a thread to itself. */
  async use<Result>(purpose: Purpose, work: (thread: SqliteThread) => Promise<Result>): Promise<Result> {
    if (this.isClosed) throw Object.assign(new Error("The database is closed."), { code: "SQLITE_CANTOPEN" });
    const { promise: taken, resolve } = Promise.withResolvers<Member>();
    const done = taken.then((member) => work(member.thread).finally(() => this.release(member)));
    this.waiting[purpose].push(resolve);
    this.uses.add(done);
    this.assign();
    return done.finally(() => this.uses.delete(done));
  }

  /** Lets the work that has been asked for finish. */
  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.allSettled(this.uses);
    clearTimeout(this.growthTimer);
    clearTimeout(this.shrinkTimer);
    // The last connection to close empties the WAL, if it can write. The first thread has one that can.
    for (const member of this.members.toReversed()) await this.remove(member);
  }

  private add(): void {
    this.members.push({ thread: new SqliteThread(this.file) });
  }

  private remove(member: Member): Promise<void> {
    this.members = this.members.filter((other) => other !== member);
    return member.thread.close();
  }

  /** Writes go to the first thread, and reads to the earliest of the rest, so that each keeps its cache of pages. */
  private assign(): void {
    for (const member of this.members)
      if (!member.use && !member.thread.isOpen) member.thread = new SqliteThread(this.file);
    for (const purpose of ["write", "read"] as const) {
      const queue = this.waiting[purpose];
      while (queue.length > 0) {
        const idle = this.members.filter(({ use }) => !use);
        const reads = this.members.filter(({ use }) => use?.purpose === "read").length;
        const forRead = idle.find((member) => member !== this.members[0]) ?? idle[0];
        const member = purpose === "write" ? idle[0] : forRead;
        if (!member || (purpose === "read" && reads >= MAX_THREADS - 1)) break;
        member.use = { purpose, since: performance.now() };
        queue.shift()?.(member);
      }
    }
    const isAnyWaiting = this.waiting.read.length + this.waiting.write.length > 0;
    if (isAnyWaiting) this.growthTimer ??= setTimeout(() => this.grow(), SLOW_MS / 2);
  }

  private grow(): void {
    this.growthTimer = undefined;
    // A read that has its answer is waiting for the main thread, which a further thread would not hasten.
    const isSlow = (member: Member): boolean =>
      isLong(member) && (member.use?.purpose === "write" || member.thread.isAtWork);
    const isAnyWaiting = this.waiting.read.length + this.waiting.write.length > 0;
    if (isAnyWaiting && this.members.length < MAX_THREADS && this.members.every(isSlow)) {
      this.add();
      this.shrinkLater();
    }
    this.assign();
  }

  private shrinkLater(): void {
    clearTimeout(this.shrinkTimer);
    if (this.members.length > 1) this.shrinkTimer = setTimeout(() => this.shrink(), this.calmMs).unref();
  }

  private shrink(): void {
    const spare = this.members.some(isLong) ? [] : this.members.slice(1).filter(({ use }) => !use);
    for (const member of spare) this.remove(member).catch(() => undefined);
    this.shrinkLater();
  }

  private release(member: Member): void {
    if (isLong(member)) this.shrinkLater();
    member.use = undefined;
    this.assign();
  }
}

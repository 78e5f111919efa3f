import { extname } from "node:path";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import type { Answer, Order, ThreadData } from "./sqlite-worker";

// The build puts the thread's program beside the bundled server, so the same relative path holds there.
const PROGRAM = new URL(`./sqlite-worker${extname(import.meta.url)}`, import.meta.url);
/** How much of one turn of the event loop may go by while answers are waited for without yielding. */
const SLICE_MS = 4;

let sliceEndsAt: number | undefined;

function restOfSlice(): number {
  if (sliceEndsAt === undefined) {
    sliceEndsAt = performance.now() + SLICE_MS;
    setImmediate(() => (sliceEndsAt = undefined));
  }
  return sliceEndsAt - performance.now();
}

const BULK_ROWS = 500;

/** So many rows take longer than a slice, and waiting for them would only waste it. */
const isBulk = (order: Order): boolean =>
  typeof order !== "string" && order.method === "each" && order.values.length >= BULK_ROWS;

/** Posting a view would copy all of the memory that it is a part of. */
const withOwnBytes = (value: unknown): unknown =>
  value instanceof Uint8Array && value.byteLength < value.buffer.byteLength ? new Uint8Array(value) : value;

/** A Buffer arrives from another thread as a plain Uint8Array. */
function restoreBuffers(rows: unknown[] | undefined = []): void {
  for (let index = 0; index < rows.length; index++) {
    const cell = rows[index];
    if (Array.isArray(cell)) restoreBuffers(cell);
    else if (cell instanceof Uint8Array) rows[index] = Buffer.from(cell.buffer, cell.byteOffset, cell.byteLength);
  }
}

/** A thread with its own connections to SQLite. It takes one order at a time. */
export class SqliteThread {
  /** False once the thread has ended, after which every order fails. */
  isOpen = true;
  private readonly worker: Worker;
  private readonly port: MessagePort;
  private readonly answered = new Int32Array(new SharedArrayBuffer(4));
  private sent = 0;
  private isOnline = false;
  private waiting: ((answer: Answer) => void) | undefined;
  private ending: Answer = { error: { message: "The database is closed.", code: "SQLITE_CANTOPEN" } };

  constructor(file: string) {
    const { port1, port2 } = new MessageChannel();
    const workerData: ThreadData = { file, port: port2, answered: this.answered };
    this.worker = new Worker(PROGRAM, {
      workerData,
      transferList: [port2],
      execArgv: ["--disable-warning=ExperimentalWarning"],
      resourceLimits: { maxYoungGenerationSizeMb: 4 },
    });
    this.worker.on("error", ({ message, code }: NodeJS.ErrnoException) => (this.ending = { error: { message, code } }));
    this.worker.on("online", () => (this.isOnline = true));
    this.worker.on("exit", () => {
      this.isOpen = false;
      this.waiting?.(this.ending);
    });
    // Node delivers up to 1,000 messages in one turn if they keep coming, so each answer waits for the turn's end.
    this.port = port1.on("message", (answer: Answer) => {
      const { waiting } = this;
      this.waiting = undefined;
      setImmediate(() => waiting?.(answer));
    });
    this.port.unref();
    this.worker.unref();
  }

  /** Whether the thread has started and is executing an order, as opposed to waiting for its answer to be taken. */
  get isAtWork(): boolean {
    return this.isOnline && Atomics.load(this.answered, 0) !== this.sent;
  }

  async send(order: Order): Promise<unknown[]> {
    const answer = this.isOpen ? await this.exchange(order) : this.ending;
    if ("error" in answer) throw Object.assign(new Error(answer.error.message), { code: answer.error.code });
    restoreBuffers(answer.rows);
    return answer.rows;
  }

  async close(): Promise<void> {
    if (this.isOpen) await this.send("close");
    this.isOpen = false;
    await this.worker.terminate();
  }

  /**
   * An answer that comes at once is taken without yielding. A busy server needs tens of milliseconds for a turn of its
   * event loop, and a transaction that took one turn for each statement would hold up all other writers.
   */
  private exchange(order: Order): Answer | Promise<Answer> {
    this.port.postMessage(typeof order === "string" ? order : { ...order, values: order.values.map(withOwnBytes) });
    const before = this.sent;
    this.sent = (before + 1) | 0;
    const waitMs = isBulk(order) ? 0 : restOfSlice();
    if (waitMs > 0) {
      Atomics.wait(this.answered, 0, before, waitMs);
      const received = receiveMessageOnPort(this.port);
      if (received) return received.message as Answer;
    }
    // A process lives on for an answer, but not for an idle connection.
    this.worker.ref();
    return new Promise<Answer>((resolve) => (this.waiting = resolve)).finally(() => this.worker.unref());
  }
}

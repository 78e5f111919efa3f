import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { ApiClient } from "../testing/harness/api-client.ts";

/** The longest pause in the bystander's stream, and the longest wait for one of their messages to be saved. */
export interface Delays {
  pauseMs: number;
  saveMs: number;
}

/** Somebody who streams a reply while others work. Their provider and reader have a thread of their own. */
export class Bystander {
  private readonly worker: Worker;

  private constructor(worker: Worker) {
    this.worker = worker;
  }

  /** With `chats`, they also send a message every 50 ms. */
  static async start({ url, key }: ApiClient, { chats = false } = {}): Promise<Bystander> {
    const worker = new Worker(new URL("stream-watcher.ts", import.meta.url), { workerData: { url, key, chats } });
    await once(worker, "message");
    return new Bystander(worker);
  }

  async during(work: () => Promise<unknown>): Promise<Delays> {
    await this.ask();
    await work();
    return this.ask();
  }

  stop(): Promise<unknown> {
    return this.worker.terminate();
  }

  private async ask(): Promise<Delays> {
    this.worker.postMessage("longest");
    const [delays] = await once(this.worker, "message");
    return delays as Delays;
  }
}

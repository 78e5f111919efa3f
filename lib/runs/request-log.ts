import { eq } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { recordUsage } from "@/lib/access/usage/ledger";
import type { Preparation, RequestResult, RequestStub } from "@/lib/base/domain/request-record";
import { usageOf } from "@/lib/base/message/parts";
import type { WireRequest } from "@/lib/models/model-request";
import { database } from "@/lib/platform/storage/database";
import { readChunks, storeChunks } from "./request-records/chunk-store";
import { chunkTree } from "./request-records/chunk-tree";
import { readRecord, type RequestRecord, writeRecord } from "./request-records/request-record";
import type { RunInfo } from "./run-info";

/** An entry holds the request's `text` until it is saved, and then the `root` hash of its chunk tree. */
type Entry = { result: RequestResult } & ({ text: string; root?: undefined } | { text?: undefined; root: string });

/** The requests that a run has sent. */
export class RequestLog {
  private readonly entries: Entry[];

  constructor(
    private readonly run: RunInfo,
    stubs: RequestStub[] | null = null,
  ) {
    this.entries = (stubs ?? []).map(({ root, ...result }) => ({ root, result }));
  }

  get unsaved(): boolean {
    return this.entries.some(({ root }) => !root);
  }

  get results(): RequestResult[] {
    return this.entries.map(({ result }) => result);
  }

  /** Returns the result, for the caller to fill in as the answer comes. */
  add(
    place: Pick<RequestResult, "step" | "position" | "estimate">,
    wire: WireRequest,
    preparation: Preparation,
  ): RequestResult {
    const result: RequestResult = {
      ...place,
      sentAt: new Date().toISOString(),
      firstTokenMs: null,
      durationMs: null,
      usage: usageOf(),
      finishReason: null,
      error: null,
    };
    this.entries.push({ result, text: writeRecord(wire, preparation) });
    return result;
  }

  /** The caller has locked the run's conversation. */
  async save(transaction: Transaction): Promise<void> {
    const { runs } = database().tables;
    const trees = this.entries.map(({ text }) => (text === undefined ? undefined : chunkTree(text)));
    const saved = this.entries.map(({ result, root }, index) => ({ result, root: root ?? trees[index]?.hash ?? "" }));
    const found = await transaction
      .update(runs)
      .set({ requests: saved.map(({ result, root }) => ({ ...result, root })) })
      .where(eq(runs.id, this.run.id))
      .returning({ id: runs.id });
    await recordUsage(
      transaction,
      // A run whose row is gone has lost its conversation, whose id must not outlive it.
      found.length > 0 ? this.run : { ...this.run, conversationId: null },
      saved.map(({ result }) => result),
    );
    if (found.length > 0)
      await storeChunks(
        transaction,
        this.run,
        trees.filter((tree) => tree !== undefined),
      );
    transaction.afterCommit(() => this.entries.splice(0, saved.length, ...saved));
  }

  async read(): Promise<RequestRecord[]> {
    const entries = [...this.entries];
    const stored = await readChunks(
      this.run,
      entries.flatMap(({ root }) => root ?? []),
    );
    return entries.flatMap(({ text = stored.shift(), result }) => (text ? [readRecord(text, result)] : []));
  }
}

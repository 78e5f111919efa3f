import { hash } from "node:crypto";
import { LocalService } from "../fakes/local-service.ts";

type Visit = LocalService["visits"][number];

/** Hugging Face's stand-in on loopback. Like the real one, it states a file's hash and redirects to another host. */
export class Hub {
  /** By `OWNER/REPO/FILE`. */
  readonly files = new Map<string, Buffer>();
  /** Repositories that need `token`. */
  readonly gated = new Set<string>();
  readonly token = "hf_right";
  readonly site = new LocalService();
  readonly storage = new LocalService();
  /** A download stalls once it has got this far into its file. */
  stallAt = Infinity;
  /** What is sent in place of a file's bytes. */
  alter = (bytes: Buffer): Buffer => bytes;
  /** The size to state in place of the true one. */
  statedSize: number | undefined;

  async start(): Promise<this> {
    await Promise.all([this.site.start(), this.storage.start()]);
    this.site.handle = (visit) => this.answer(visit);
    this.storage.handle = (visit) => this.sendBytes(visit);
    return this;
  }

  /** Where each download began. */
  get offsets(): number[] {
    return this.storage.visits.map(offsetOf);
  }

  stop(): void {
    this.site.stop();
    this.storage.stop();
  }

  private answer({ url, headers, send }: Visit): void {
    const path = decodeURIComponent(url.pathname);
    const [, repository = "", kind, file] = /^(?:\/api\/models)?\/([^/]+\/[^/]+)\/(\w+)\/[^/]+\/?(.*)/.exec(path) ?? [];
    const own = [...this.files.keys()].filter((name) => name.startsWith(`${repository}/`));
    if (own.length === 0) return send("", 401, { "x-error-code": "RepoNotFound" });
    if (kind === "tree") return send(own.map((name) => ({ path: name.slice(repository.length + 1) })));
    if (this.gated.has(repository) && headers.authorization !== `Bearer ${this.token}`)
      return send("", 401, { "x-error-code": "GatedRepo" });
    const bytes = this.files.get(`${repository}/${file}`);
    if (!bytes) return send("", 404, { "x-error-code": "EntryNotFound" });
    send("", 302, {
      location: encodeURI(`${this.storage.url}/${repository}/${file}`),
      "x-linked-etag": `"${hash("sha256", bytes)}"`,
      "x-linked-size": String(this.statedSize ?? bytes.length),
    });
  }

  private sendBytes(visit: Visit): void {
    const bytes = this.alter(this.files.get(decodeURIComponent(visit.url.pathname.slice(1))) as Buffer);
    const offset = offsetOf(visit);
    visit.response.writeHead(offset > 0 ? 206 : 200, { "content-length": bytes.length - offset });
    if (this.stallAt < bytes.length) visit.response.write(bytes.subarray(offset, this.stallAt));
    else visit.response.end(bytes.subarray(offset));
  }
}

function offsetOf({ headers }: Visit): number {
  return Number(/\d+/.exec(headers.range ?? "")?.[0] ?? 0);
}

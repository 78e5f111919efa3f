import type { McpOffers } from "@/lib/base/domain/tool";
import { log } from "@/lib/base/process/log";
import { withTimeout } from "@/lib/base/process/with-timeout";
import { signInNeeded } from "@/lib/steering/tools/sign-in-needed";
import { NO_OFFERS } from "./adopt-tools";
import { describeFailure, statusOf } from "./describe-failure";
import type { Work } from "./hub";
import type { Challenge, Target } from "./target";
import type { Session } from "./session";

// A first start through npx downloads the server.
const CONNECT_MS = { stdio: 120_000, remote: 15_000 };
const LIST_MS = 15_000;
const CHECK_MS = 30_000;
const FIRST_RETRY_MS = 500;
const LAST_RETRY_MS = 60_000;
const MIN_GAP_MS = 1000;

const EACH_SIGNS_IN = "Each person signs in to this server for themselves, with Connect.";

/** Keeps one MCP server connected: checks it periodically, and reconnects with exponential backoff after a failure. */
export class Connection {
  status: "connecting" | "ready" | "error" = "connecting";
  error: string | undefined;
  offers: McpOffers = NO_OFFERS;
  /** Present once the server has asked for a sign-in, and has been found to offer one. */
  challenge: Challenge | undefined;
  /** Undefined once the first try is over. */
  firstTry: Promise<void> | undefined;

  private session: Session | undefined;
  private checking: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private soon = false;
  private retryMs = FIRST_RETRY_MS;
  private calls = 0;
  private readonly closed = new AbortController();

  constructor(
    private readonly name: string,
    private readonly target: Target,
  ) {
    this.firstTry = this.check().then(() => (this.firstTry = undefined));
  }

  get protocolVersion(): string | undefined {
    return this.session?.protocolVersion;
  }

  /** Connects if need be, and reads what the server offers. Never rejects. */
  check(): Promise<void> {
    this.checking ??= this.attempt().finally(() => (this.checking = undefined));
    return this.checking;
  }

  async close(): Promise<void> {
    this.closed.abort();
    clearTimeout(this.timer);
    await this.checking;
    await this.session?.close();
  }

  async use<Value>(work: Work<Value>): Promise<Value> {
    const { name, session } = this;
    if (!session) throw this.challenge ? signInNeeded(name) : new Error(`The MCP server ${name} is not connected.`);
    this.calls++;
    try {
      return await work(session);
    } catch (error) {
      this.checkSoon();
      // Some servers list their tools for anybody, and ask for a sign-in only when one is called.
      if (await this.wantsSignIn(error, session)) throw signInNeeded(name);
      throw new Error(describeFailure(error, this.target), { cause: error });
    } finally {
      this.calls--;
    }
  }

  private async wantsSignIn(error: unknown, session: Session | undefined): Promise<boolean> {
    const { target, closed } = this;
    const challenge = session?.challenge;
    if (!challenge || target.transport === "stdio" || statusOf(error) !== 401) return false;
    // A key that an admin gave is wrong, which no sign-in would mend.
    if (Object.keys(target.headers).some((name) => /^authorization$/i.test(name))) return false;
    const { offersSignIn } = await import("./sign-in/oauth");
    if (!this.challenge && !(await offersSignIn(target, challenge, closed.signal))) return false;
    this.challenge = challenge;
    return true;
  }

  private schedule(delayMs: number): void {
    clearTimeout(this.timer);
    if (this.closed.signal.aborted) return;
    // Postpone the check during a tool call: a busy server may not answer anything else, and would look dead.
    this.timer = setTimeout(() => (this.calls > 0 ? this.schedule(MIN_GAP_MS) : void this.check()), delayMs).unref();
  }

  /** Called when the connection closes or fails, or the server changes its tools. */
  private readonly checkSoon = (): void => {
    if (this.soon || this.status !== "ready") return;
    this.soon = true;
    this.schedule(FIRST_RETRY_MS);
  };

  private async attempt(): Promise<void> {
    const { name, target, closed } = this;
    const inTime = <Value>(limitMs: number, work: (signal: AbortSignal) => Promise<Value>): Promise<Value> =>
      withTimeout(limitMs, () => new Error(`It did not answer within ${limitMs / 1000} s`), work, closed.signal);
    const wasReady = this.status === "ready";
    this.soon = false;
    try {
      if (!this.session) {
        const sessionModule = await import("./session");
        const session = new sessionModule.Session(target, this.checkSoon);
        this.session = session;
        await inTime(CONNECT_MS[target.transport === "stdio" ? "stdio" : "remote"], () => session.connect());
      }
      const { session } = this;
      this.offers = await inTime(LIST_MS, (signal) => session.listOffers(signal));
      // Reset the backoff only on the second success in a row, so that a server that keeps crashing is retried slowly.
      if (wasReady) this.retryMs = FIRST_RETRY_MS;
      this.status = "ready";
      this.error = undefined;
      if (!this.soon) this.schedule(CHECK_MS);
    } catch (error) {
      if (closed.signal.aborted) return;
      const { session } = this;
      const isLocked = await this.wantsSignIn(error, session);
      const message = isLocked ? EACH_SIGNS_IN : describeFailure(session?.lastWords ?? error, target);
      if (this.status !== "error" && !isLocked)
        log().warn({ server: name }, `An MCP server failed, and will be tried again. ${message}`);
      this.status = "error";
      this.error = message;
      this.offers = NO_OFFERS;
      this.session = undefined;
      await session?.close();
      if (isLocked) this.retryMs = LAST_RETRY_MS;
      this.schedule(this.retryMs * (0.75 + Math.random() / 2));
      this.retryMs = Math.min(LAST_RETRY_MS, this.retryMs * 2);
    }
  }
}

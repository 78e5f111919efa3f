import { isParlorError } from "@/lib/base/errors/parlor-error";
import { withTimeout } from "@/lib/base/process/with-timeout";
import { describeFailure } from "../describe-failure";
import type { Work } from "../hub";
import type { Session } from "../session";
import { changeSignIn, type SignIn } from "./sign-ins";

const ANSWER_MS = 30_000;
const IDLE_MS = 300_000;

const inTime = <Value>(work: (signal: AbortSignal) => Promise<Value>): Promise<Value> =>
  withTimeout(ANSWER_MS, () => new Error(`It did not answer within ${ANSWER_MS / 1000} s`), work);

/** The session of one sign-in. It opens when it is needed, and keeps the stored list of tools and prompts up to date. */
class OwnSession {
  private session: Promise<Session> | undefined;
  /** Set as soon as a session exists, so that closing waits for no server. */
  private latest: Session | undefined;
  /** The last one that was sent. */
  private token = "";
  private users = 0;
  /** The server has reported a change, or the connection a fault. */
  private isDoubtful = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    readonly signIn: SignIn,
    private readonly onIdle: () => void,
  ) {}

  async use<Value>(work: Work<Value>): Promise<Value> {
    const wasOpen = this.session !== undefined;
    // A server that is busy with a call may not answer a check.
    if (this.isDoubtful && this.users === 0) this.recheck();
    this.users++;
    clearTimeout(this.timer);
    try {
      return await this.attempt(work).catch((error: { status?: number }) => {
        // The server has forgotten the session, and so has not acted on the request.
        if (!wasOpen || (error.status !== 404 && error.status !== 400)) throw error;
        this.recheck();
        return this.attempt(work);
      });
    } catch (error) {
      this.isDoubtful = true;
      if (isParlorError(error)) throw error;
      throw new Error(describeFailure(error, this.signIn.target, this.token), { cause: error });
    } finally {
      if (--this.users === 0) this.timer = setTimeout(this.onIdle, IDLE_MS).unref();
    }
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    await this.latest?.close();
  }

  private async attempt<Value>(work: Work<Value>): Promise<Value> {
    this.session ??= this.open();
    return work(await this.session);
  }

  /** Keeps the session if it still answers, since it may hold the user's state. */
  private recheck(): void {
    this.session = this.session?.then((session) => this.listed(session)).catch(() => this.open());
  }

  private async open(): Promise<Session> {
    const { signIn } = this;
    const [sessionModule, { signedFetch }] = await Promise.all([import("../session"), import("./signed-fetch")]);
    const send = signedFetch(signIn, (token) => (this.token = token));
    const session = new sessionModule.Session(signIn.target, () => (this.isDoubtful = true), send);
    this.latest = session;
    return this.listed(session, () => session.connect());
  }

  /** Closes the session if it fails. */
  private async listed(session: Session, connect?: () => Promise<void>): Promise<Session> {
    try {
      if (connect) await inTime(connect);
      this.isDoubtful = false;
      const offers = await inTime((signal) => session.listOffers(signal));
      await changeSignIn(this.signIn, { offers, listedAt: new Date(), problem: null });
      return session;
    } catch (error) {
      await session.close();
      throw error;
    }
  }
}

/** One session for each sign-in that is in use. No session serves two users, since a server keeps state in it. */
export class OwnSessions {
  private readonly sessions = new Map<string, OwnSession>();

  use<Value>(signIn: SignIn, work: Work<Value>): Promise<Value> {
    // After signing in anew, the user may be somebody else to the server.
    const key = `${signIn.id} ${signIn.connectedAt?.getTime()}`;
    const session = this.sessions.get(key) ?? new OwnSession(signIn, () => void this.drop(key));
    this.sessions.set(key, session);
    return session.use(work);
  }

  /** Ends the sessions of one sign-in, or of all. */
  async close(signInId?: string): Promise<void> {
    const chosen = [...this.sessions].filter(([, { signIn }]) => signInId === undefined || signIn.id === signInId);
    await Promise.all(chosen.map(([key]) => this.drop(key)));
  }

  private async drop(key: string): Promise<void> {
    const session = this.sessions.get(key);
    this.sessions.delete(key);
    await session?.close();
  }
}

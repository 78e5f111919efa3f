import { isDeepStrictEqual } from "node:util";
import type { AdvisorNote } from "@/lib/base/domain/request-record";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Finding } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import type { Reply, TextFilter } from "@/lib/base/plugin";
import { withTimeout } from "@/lib/base/process/with-timeout";
import type { Draft } from "@/lib/models/prompts/draft";
import { traced } from "@/lib/platform/telemetry/traces";
import type { Advisor, ChainEntry, Context } from "./advisor";
import { noteChanges } from "./note-changes";
import { OutputFilter } from "./output-filter";
import { requireDraft } from "./plugin-draft";
import { requireAdvisor } from "./registry";

const HOOK_MS = 30_000;
const MAX_FINDINGS = 100;

/** The part of an advisor's context that is the same for every advisor in the chain. */
export type ChainContext = Omit<Context, "params" | "report" | "refuse">;

/** The result of running the `before` hooks of a chain. */
export interface Advised {
  draft: Draft;
  /** What each advisor changed, in the order in which they ran. */
  notes: AdvisorNote[];
  /** Set if an advisor answered by itself. The model is then not called. */
  answer?: string;
}

interface Member {
  link: ChainEntry;
  advisor: Advisor;
  context: Context;
}

/** The advisors of one model call. The prompt passes through them in order, and the reply in reverse order. */
export class Chain {
  private readonly members: Member[];

  constructor(
    links: ChainEntry[],
    private readonly setting: ChainContext,
    findings: Finding[] = [],
  ) {
    this.members = links.map((link) => {
      const advisor = requireAdvisor(link.name);
      const {
        preferences: _preferences,
        summary: _summary,
        room: _room,
        answersInJson: _answersInJson,
        documents: _documents,
        ...forPlugin
      } = setting;
      const context = {
        ...(advisor.paramsSchema ? setting : (forPlugin as ChainContext)),
        params: link.params,
        metadata: structuredClone(setting.metadata),
        report(found: Record<string, unknown>): void {
          const finding: Finding = { ...(JSON.parse(JSON.stringify(found)) as object), advisor: link.name };
          if (findings.length < MAX_FINDINGS && !findings.some((known) => isDeepStrictEqual(known, finding)))
            findings.push(finding);
        },
        refuse(message: string, code: string = "CONTENT_POLICY_VIOLATION"): never {
          throw new ParlorError(code === "PII_DETECTED" ? code : "CONTENT_POLICY_VIOLATION", String(message), {
            advisor: link.name,
          });
        },
      };
      return { link, advisor, context };
    });
  }

  /** Whether a guard may refuse a text. */
  get mayRefuse(): boolean {
    return this.members.some(
      ({ advisor, link }) =>
        advisor.guard && advisor.check && (!advisor.paramsSchema || advisor.mayRefuse?.(link.params)),
    );
  }

  async check(texts: string[], { onlyGuards = false } = {}): Promise<void> {
    for (const member of this.members.filter(({ advisor }) => advisor.check && (advisor.guard || !onlyGuards)))
      for (const text of texts) await this.call(member, "check", (advisor, context) => advisor.check?.(text, context));
  }

  async before(first: Draft): Promise<Advised> {
    let draft = first;
    const notes: AdvisorNote[] = [];
    const seen = new Map<Member, Draft>();
    // Guards run again at the end, to check whatever later advisors did to the prompt.
    for (const member of [...this.members, ...this.members.filter(({ advisor }) => advisor.guard)]) {
      if (seen.get(member) === draft) continue;
      const given = draft;
      const result = await this.call(member, "before", async (advisor, context) => {
        if (advisor.paramsSchema || !advisor.before) return advisor.before?.(given, context);
        const copy = structuredClone(given);
        return requireDraft((await advisor.before(copy, context)) ?? copy);
      });
      const hasChanged = result && !("answer" in result) && !isDeepStrictEqual(result, draft);
      const next = hasChanged ? result : draft;
      if (next !== draft || !seen.has(member)) notes.push(noteChanges(member.link, draft, next));
      if (result && "answer" in result) {
        member.context.report({ answered: true });
        return { draft, notes, answer: result.answer };
      }
      draft = next;
      seen.set(member, draft);
    }
    return { draft, notes };
  }

  /**
   * Builds the filter for the reply's stream. Undefined if no advisor has a `stream` hook, so that there is no
   * overhead.
   */
  filter(emit: (part: Part) => void): OutputFilter | undefined {
    // Guards run last here too.
    const members = this.members
      .filter(({ advisor }) => advisor.stream)
      .reverse()
      .sort((first, second) => Number(first.advisor.guard ?? false) - Number(second.advisor.guard ?? false));
    const open = (onlyGuards: boolean): TextFilter[] =>
      members.flatMap((member) => {
        if (onlyGuards && !member.advisor.guard) return [];
        const filter = blamingAdvisor(member, () => member.advisor.stream?.(member.context));
        if (!filter) return [];
        return {
          push: (text) => blamingAdvisor(member, () => String(filter.push(text) ?? "")),
          flush: () => blamingAdvisor(member, () => String(filter.flush() ?? "")),
        };
      });
    return members.length > 0 ? new OutputFilter(open, emit) : undefined;
  }

  async after(reply: Reply): Promise<void> {
    for (const member of this.members.filter(({ advisor }) => advisor.after).reverse())
      await this.call(member, "after", (advisor, context) => advisor.after?.(reply, context));
  }

  private call<Value>(
    member: Member,
    name: string,
    hook: (advisor: Advisor, context: Context) => Value | Promise<Value>,
  ): Promise<Value> {
    const attributes = { "parlor.advisor.name": member.link.name, "parlor.advisor.hook": name };
    return traced(
      () => ({ name: `advisor ${member.link.name}`, attributes }),
      () => this.runHook(member, hook),
    );
  }

  private async runHook<Value>(
    member: Member,
    hook: (advisor: Advisor, context: Context) => Value | Promise<Value>,
  ): Promise<Value> {
    const { advisor, context } = member;
    if (advisor.paramsSchema) return hook(advisor, context);
    const timedOut = (): Error => new Error(`it took over ${HOOK_MS / 1000} s`);
    return withTimeout(HOOK_MS, timedOut, (signal) => hook(advisor, { ...context, signal }), this.setting.signal).catch(
      (error: unknown) => Promise.reject(failureOf(member, error)),
    );
  }
}

function blamingAdvisor<Value>(member: Member, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    throw failureOf(member, error);
  }
}

function failureOf({ link: { name } }: Member, error: unknown): ParlorError {
  if (isParlorError(error)) return error;
  const reason = String((error as Error | undefined)?.message ?? error).slice(0, 300);
  return new ParlorError("GENERATION_FAILED", `The add-on "${name}" failed (${reason}). Mend it, or switch it off.`, {
    cause: "advisor",
    advisor: name,
  });
}

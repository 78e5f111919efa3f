import { ChevronRight, ListTree, MessageSquare, ScanSearch, Wrench } from "lucide-react";
import { useLocale, useTranslations } from "next-intl";
import { type CSSProperties, type ReactNode, useEffect, useState } from "react";
import { useServerText } from "@/components/kit/api/use-server-text";
import { useShell } from "@/components/kit/state/shell-context";
import { isOpen } from "@/components/widgets/tasks/task-tag";
import { useModelName } from "@/components/widgets/models/model-name";
import { useToolName } from "@/components/widgets/tools/tool-names";
import type { Usage } from "@/lib/base/message/outcome";
import type { ExecutionRecord, PlanRecord, RoundRecord, StepRecord } from "@/lib/features/plans/record-schema";

const TICK_MS = 250;

/** The time range that all bars are drawn against, in milliseconds since 1970. */
interface Axis {
  start: number;
  end: number;
}

interface Line {
  depth: number;
  label: ReactNode;
  note?: string | null;
  status: string;
  /** Without `start`, the line has no bar. Without `end`, it is still running. */
  start?: number;
  end?: number;
  usage?: Usage;
  /** Whether the line is expanded until the user toggles it. */
  open?: boolean;
  children?: ReactNode;
}

const parseTime = (time: string | null): number | undefined => (time ? Date.parse(time) : undefined);

function Branch({
  axis,
  depth,
  label,
  note,
  status,
  start,
  end,
  usage,
  open = false,
  children,
}: Line & { axis: Axis }): ReactNode {
  const translate = useTranslations("plans");
  const locale = useLocale();
  const [chosen, setChosen] = useState<boolean>();
  const isShown = chosen ?? open;
  const share = (time: number): number => Math.min(1, Math.max(0, (time - axis.start) / (axis.end - axis.start)));
  const until = end ?? axis.end;
  const cost = usage?.estimatedCostUsd;
  const facts = [
    start !== undefined &&
      `${(Math.max(0, until - start) / 1000).toLocaleString(locale, { maximumFractionDigits: until - start < 1000 ? 2 : 1 })} s`,
    typeof usage?.totalTokens === "number" && translate("tokens", { count: usage.totalTokens }),
    typeof cost === "number" &&
      cost.toLocaleString(locale, { style: "currency", currency: "USD", maximumSignificantDigits: 3 }),
  ];
  return (
    <li style={{ "--depth": depth } as CSSProperties}>
      <button className="line" aria-expanded={isShown} onClick={() => setChosen(!isShown)}>
        <span className="name">
          <ChevronRight />
          {label}
          {note && <span className="hint truncated">{note}</span>}
        </span>
        <span className="track">
          {start !== undefined && (
            <span data-status={status} style={{ "--from": share(start), "--to": share(until) } as CSSProperties} />
          )}
        </span>
        <span className="hint facts">{facts.filter(Boolean).join(" · ")}</span>
      </button>
      {isShown && children}
    </li>
  );
}

function Texts({ texts }: { texts: [label: string, text: unknown][] }): ReactNode {
  return texts.map(
    ([label, text]) =>
      Boolean(text) && (
        <div key={label} className="detail">
          <span className="hint">{label}</span>
          <pre className="shown-text" tabIndex={0}>
            {(typeof text === "string" ? text : JSON.stringify(text, null, 2)).slice(0, 20_000)}
          </pre>
        </div>
      ),
  );
}

/** A plan's execution as a tree: steps, their rounds, the calls of each, and the sub-plans that those started. */
export function Timeline({ record }: { record: PlanRecord }): ReactNode {
  const toolName = useToolName();
  const modelName = useModelName();
  const serverText = useServerText();
  const translate = useTranslations();
  const { show } = useShell();
  const [now, setNow] = useState(Date.now);
  const isLive = isOpen(record);
  useEffect(() => {
    const timer = isLive ? setInterval(() => setNow(Date.now()), TICK_MS) : undefined;
    return () => clearInterval(timer);
  }, [isLive]);
  const start = parseTime(record.startedAt) ?? now;
  const axis = { start, end: Math.max(start + 1, parseTime(record.completedAt) ?? now) };

  function round(each: RoundRecord, index: number, step: StepRecord, depth: number): ReactNode {
    const { runId, request, durationMs, toolCalls, error } = each;
    const begun = Date.parse(each.startedAt);
    const isLast = index === step.rounds.length - 1;
    const fallbackEnd = isLast ? parseTime(step.completedAt) : begun;
    const answered = durationMs === null ? fallbackEnd : begun + durationMs;
    const statusWithoutError = answered ? "completed" : "processing";
    const inspect = (): void => void show(import("@/components/widgets/inspector/inspector"), { run: runId, request });
    return (
      <Branch
        key={`${runId} ${request}`}
        {...{ axis, depth, start: begun, end: answered, usage: each.usage, open: toolCalls.length > 0 }}
        label={
          <>
            <MessageSquare />
            {translate("plans.round", { number: index + 1 })}
          </>
        }
        status={error ? "failed" : statusWithoutError}
      >
        <Texts
          texts={[
            [translate("plans.reasoning"), each.reasoning],
            [translate("plans.said"), each.text],
            [translate("plans.error"), error && serverText(error.message)],
          ]}
        />
        <div className="detail">
          <button className="link" onClick={inspect}>
            <ScanSearch />
            {translate("inspector.title")}
          </button>
        </div>
        <ul>
          {toolCalls.map(({ id, name, arguments: values, result, error, durationMs, executionId }) => {
            const subPlan = record.subPlans.find((each) => each.id === executionId);
            if (subPlan) return execution(subPlan, depth + 1);
            const isAnswered = error !== undefined || result !== undefined;
            const callStatus = isAnswered ? "completed" : step.status;
            // A call that waited for approval ran just before the next round.
            const ended = isAnswered
              ? Math.min((answered ?? begun) + (durationMs ?? 0), axis.end)
              : parseTime(step.completedAt);
            return (
              <Branch
                key={id}
                {...{ axis, depth: depth + 1, start: answered, end: ended }}
                label={
                  <>
                    <Wrench />
                    <span className="truncated">{toolName(name)}</span>
                  </>
                }
                status={error ? "failed" : callStatus}
              >
                <Texts
                  texts={[
                    [translate("call.arguments"), values],
                    [translate("call.result"), JSON.stringify(result, null, 2)],
                    [translate("plans.error"), error && serverText(error)],
                  ]}
                />
              </Branch>
            );
          })}
        </ul>
      </Branch>
    );
  }

  function step(each: StepRecord, depth: number): ReactNode {
    const { name, status, reused, model, rounds, warnings, usage } = each;
    const statusNote = status === "completed" ? model && modelName(model) : translate(`plans.stepStatuses.${status}`);
    return (
      <Branch
        key={name}
        {...{
          axis,
          depth,
          status,
          usage,
          start: reused ? undefined : parseTime(each.startedAt),
          end: parseTime(each.completedAt),
        }}
        label={<strong className="truncated">{name}</strong>}
        note={reused ? translate("plans.reused") : statusNote}
        open={status === "failed" || warnings.length > 0 || rounds.some(({ toolCalls }) => toolCalls.length > 0)}
      >
        <ul>{rounds.map((one, index) => round(one, index, each, depth + 1))}</ul>
        <Texts
          texts={[
            [translate("plans.output"), reused && each.output],
            [translate("plans.warnings"), warnings.map(({ message }) => serverText(message)).join("\n")],
          ]}
        />
      </Branch>
    );
  }

  function execution(
    { id, name, status, parameters, steps, usage, error, ...times }: ExecutionRecord,
    depth: number,
  ): ReactNode {
    const given = Object.entries(parameters).map((entry) => entry.join(": "));
    return (
      <Branch
        key={id}
        {...{ axis, depth, status, usage, start: parseTime(times.startedAt), end: parseTime(times.completedAt) }}
        label={
          <>
            <ListTree />
            <strong className="truncated">{name}</strong>
          </>
        }
        open
      >
        <Texts
          texts={[
            [translate("plans.parameters"), given.join("\n")],
            [translate("plans.error"), depth > 0 && error && serverText(error.message)],
          ]}
        />
        <ul>{steps.map((each) => step(each, depth + 1))}</ul>
      </Branch>
    );
  }

  return (
    <ul className="timeline" aria-label={translate("plans.timeline")}>
      {execution(record, 0)}
    </ul>
  );
}

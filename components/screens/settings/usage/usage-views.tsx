import { useLocale, useTranslations } from "next-intl";
import type { CSSProperties, ReactNode } from "react";
import { useDollars } from "@/components/kit/browser/use-dollars";
import type { UsageLine } from "@/lib/access/usage/report";
import "./usage.css";

export const measures = ["tokens", "cost", "thumbsUp", "thumbsDown", "firstToken", "errors"] as const;
export type Measure = (typeof measures)[number];

const MAX_BARS = 12;

function valueOf(line: UsageLine, measure: Measure): number {
  const { inputTokens, outputTokens, costUsd, firstTokenMs, ...counts } = line;
  return { ...counts, tokens: inputTokens + outputTokens, cost: costUsd, firstToken: firstTokenMs }[measure] ?? 0;
}

export function useFigures(): {
  whole(value: number): string;
  dollars(value: number): string;
  textOf(line: UsageLine, measure: Measure): string;
} {
  const translate = useTranslations("usage");
  const locale = useLocale();
  const whole = (value: number): string => value.toLocaleString(locale);
  const dollars = useDollars();
  return {
    whole,
    dollars,
    textOf(line, measure) {
      const value = valueOf(line, measure);
      const about = line.estimatedRequests > 0 ? "≈ " : "";
      if (measure === "cost")
        return line.costUsd === null
          ? translate("unknown")
          : `${about}${dollars(value)}${line.unpricedRequests > 0 ? " + ?" : ""}`;
      if (measure === "firstToken") return line.firstTokenMs === null ? "–" : `${whole(value)} ms`;
      return (measure === "tokens" ? about : "") + whole(value);
    },
  };
}

/** With `days`, a column for each of them. Otherwise a bar for each of the largest groups. */
export function UsageChart({
  lines,
  measure,
  days,
}: {
  lines: UsageLine[];
  measure: Measure;
  days?: string[];
}): ReactNode {
  const translate = useTranslations("usage");
  const { textOf } = useFigures();
  const sorted = lines.toSorted((first, second) => valueOf(second, measure) - valueOf(first, measure));
  const top = sorted[0] as UsageLine;
  const share = (line?: UsageLine): CSSProperties =>
    ({ "--share": line ? valueOf(line, measure) / (valueOf(top, measure) || 1) : 0 }) as CSSProperties;
  const byDay = new Map(lines.map((line) => [line.group, line]));
  return (
    <figure className="usage-chart" role="img" aria-label={translate("chart", { measure: translate(measure) })}>
      {days ? (
        <>
          <span className="hint">{textOf(top, measure)}</span>
          <div className="days">
            {days.map((day) => {
              const line = byDay.get(day);
              return <span key={day} style={share(line)} title={line && `${day}: ${textOf(line, measure)}`} />;
            })}
          </div>
          <div className="row spread hint">
            <span>{days[0]}</span>
            <span>{days.at(-1)}</span>
          </div>
        </>
      ) : (
        sorted.slice(0, MAX_BARS).map((line) => (
          <div key={line.group} className="bar">
            <span className="truncated">{line.name}</span>
            <span style={share(line)} />
            <span className="hint">{textOf(line, measure)}</span>
          </div>
        ))
      )}
    </figure>
  );
}

export function UsageTable({ lines, heading }: { lines: UsageLine[]; heading: string }): ReactNode {
  const translate = useTranslations("usage");
  const { textOf, whole } = useFigures();
  return (
    <div className="usage-table" tabIndex={0} role="region" aria-label={heading}>
      <table>
        <thead>
          <tr>
            <th>{heading}</th>
            {(["requests", ...measures] as const).map((name) => (
              <th key={name}>{translate(name)}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {lines.map((line) => (
            <tr key={line.group}>
              <th scope="row">{line.name}</th>
              <td>{whole(line.requests)}</td>
              {measures.map((measure) => (
                <td key={measure}>{textOf(line, measure)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

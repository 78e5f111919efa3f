import { useFormatter, useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Answer } from "@/components/kit/api/routes";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { useDollars } from "@/components/kit/browser/use-dollars";
import { CopyButton } from "@/components/kit/controls/copy-button";
import { Group } from "@/components/kit/controls/inputs";
import { Notice } from "@/components/kit/controls/notice";
import { type ScoredPassage, useScoreText } from "@/components/widgets/collections/score-text";
import { useAdvisorName } from "@/components/widgets/steering/advisor-list";
import type { Finding } from "@/lib/base/message/outcome";
import { ReuseNote } from "./reuse-note";
import { WindowBar } from "./window-bar";

const FIRST_SHOWN = 40;
const SHOWN_LENGTH = 20_000;

function useSourceName(): (source: string) => string {
  const translate = useTranslations("inspector");
  const nameOf = useAdvisorName();
  return (source) =>
    source.startsWith("advisor")
      ? translate("advisorSource", { name: nameOf(source.slice(8)) })
      : translate(`sources.${source as "user"}`);
}

/** Laying out a megabyte of text would hold up the page. */
function LongText({ text }: { text: string }): ReactNode {
  const translate = useTranslations("message");
  const [whole, setWhole] = useState(text.length <= SHOWN_LENGTH);
  return (
    <>
      <pre className="shown-text" tabIndex={0}>
        {whole ? text : `${text.slice(0, SHOWN_LENGTH)}…`}
      </pre>
      {!whole && (
        <button className="button add" onClick={() => setWhole(true)}>
          {translate("showAll")}
        </button>
      )}
    </>
  );
}

export type ShownRequest = Answer<"GET /v1/runs/{id}">["requests"][number];

export function RequestView({ request, findings }: { request: ShownRequest; findings: Finding[] }): ReactNode {
  const translateOption = useTranslations("options");
  const optionName = (name: string): string =>
    translateOption.has(name as "seed") ? translateOption(name as "seed") : name;
  const translate = useTranslations("inspector");
  const format = useFormatter();
  const dollars = useDollars();
  const sourceName = useSourceName();
  const failureText = useFailureText();
  const { messages, body, usage, error, options, advisors, system } = request;
  const [all, setAll] = useState(messages.length <= FIRST_SHOWN);
  const hidden = all ? 0 : messages.length - FIRST_SHOWN;
  const ms = (value: number | null): string => (value === null ? "–" : translate("ms", { value }));
  const count = (value: number | null): string => (value === null ? "–" : format.number(value));
  const figures = {
    preparation: ms(request.preparationMs),
    firstToken: ms(request.firstTokenMs),
    duration: ms(request.durationMs),
    input: count(usage.inputTokens),
    output: count(usage.outputTokens),
    ...(usage.estimatedCostUsd ? { cost: dollars(usage.estimatedCostUsd) } : {}),
  };
  const tools = Array.isArray(body.tools) ? (body.tools as unknown[]) : [];
  const json = JSON.stringify(body, null, 2);

  return (
    <div className="inspector stack">
      {error && <Notice kind="error">{failureText(error)}</Notice>}
      <dl className="numbers">
        {Object.entries(figures).map(([name, value]) => (
          <div key={name}>
            <dt className="hint">{translate(name as keyof typeof figures)}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      <WindowBar use={request.window} />
      <ReuseNote reuse={request.reuse} window={request.window} usage={usage} />
      <Group title={translate("messages")} count={messages.length} open>
        {messages.map(({ role, content }, index) =>
          index > 0 && index <= hidden ? (
            index === 1 && (
              <button key={index} className="button add" onClick={() => setAll(true)}>
                {translate("showMore", { count: hidden })}
              </button>
            )
          ) : (
            <section key={index} className="sent" data-sent={role}>
              <h3>
                {role}
                {index === 0 &&
                  [...new Set(system.map(({ source }) => source))].map((source) => (
                    <span key={source} className="tag">
                      {sourceName(source)}
                    </span>
                  ))}
              </h3>
              <LongText text={content} />
            </section>
          ),
        )}
      </Group>
      <Group title={translate("options")} count={options.length} open>
        <table>
          <tbody>
            {options.map(({ name, value, source }) => (
              <tr key={name}>
                <th scope="row" title={name}>
                  {optionName(name)}
                </th>
                <td>{typeof value === "string" ? value : JSON.stringify(value)}</td>
                <td className="hint">{sourceName(source)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </Group>
      {advisors.length > 0 && (
        <Group title={translate("advisors")} count={advisors.length} open>
          {advisors.map((note, index) => (
            <AdvisorView
              key={index}
              note={note}
              findings={
                advisors.findLast(({ name }) => name === note.name) === note
                  ? findings.filter(({ advisor }) => advisor === note.name)
                  : []
              }
            />
          ))}
        </Group>
      )}
      {tools.length > 0 && (
        <Group title={translate("tools")} count={tools.length}>
          <LongText text={JSON.stringify(tools, null, 2)} />
        </Group>
      )}
      <Group title={translate("raw")}>
        <div className="row">
          <p className="hint">{translate("rawHint")}</p>
          <CopyButton text={JSON.stringify(body)} />
        </div>
        <LongText
          text={[
            `POST ${request.url}`,
            ...Object.entries(request.headers).map((header) => header.join(": ")),
            "",
            json,
          ].join("\n")}
        />
      </Group>
    </div>
  );
}

function AdvisorView({ note, findings }: { note: ShownRequest["advisors"][number]; findings: Finding[] }): ReactNode {
  const translate = useTranslations("inspector");
  const nameOf = useAdvisorName();
  const sourceName = useSourceName();
  const { added, changedSystem, messages, options, tools } = note;
  const scoreText = useScoreText();
  function describe(found: Record<string, unknown>): string {
    const { where = "", kind, action = "", keyword = "" } = found as Record<string, string>;
    if (note.name === "guard") return translate("guard", { where, action, kind: translate(`kinds.${kind as "term"}`) });
    if (note.name === "instructions") return translate("keyword", { keyword });
    if (note.name === "memory" && found.recalled) return translate("recalled", found.recalled as { title: string });
    if (note.name === "knowledge")
      return found.passage ? scoreText(found.passage as ScoredPassage) : translate("nothingFound");
    return translate("found", { what: JSON.stringify(found) });
  }
  const effects = [
    added.length > 0 && translate("addedSystem"),
    changedSystem && translate("changedSystem"),
    ...(["added", "changed", "leftOut"] as const).map(
      (what) => messages[what] > 0 && translate(`did.${what}`, { count: messages[what] }),
    ),
    options.length + tools.length > 0 && translate("changedOthers", { names: [...options, ...tools].join(", ") }),
  ].filter(Boolean);
  return (
    <section className="sent">
      <h3>
        {nameOf(note.name)}
        <span className="tag">{sourceName(note.source)}</span>
        <span className="hint">{effects.join(" ") || translate("unchanged")}</span>
      </h3>
      {added.length > 0 && <LongText text={added.join("\n\n")} />}
      {findings.map(({ advisor: _advisor, ...found }, index) => (
        <p key={index} className="hint">
          {describe(found)}
        </p>
      ))}
    </section>
  );
}

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { CheckField, NumberField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import type { ToolChoice } from "@/lib/base/domain/tool";
import type { ListedTool } from "@/lib/steering/tools/tools";
import { useToolHint } from "./tool-hints";
import { firstName, useToolName } from "./tool-names";
import "./tools.css";

interface Props {
  value: ToolChoice;
  /** The tools that apply while `value.tools` is undefined. Defaults to the installation's default tools. */
  inherited?: string[];
  /** Called with only the field that changed. */
  onChange(fields: ToolChoice): void;
}

const comesWithTables = ({ name, source }: ListedTool): boolean =>
  source === "built-in" && firstName(name) === "query_tables";

const allOf = (server: string): string => `${server}__*`;

export function ToolPicker({ value: { tools, maxSteps }, inherited, onChange }: Props): ReactNode {
  const translate = useTranslations("tools");
  const nameOf = useToolName();
  const hintOf = useToolHint();
  const resource = useApi("GET /v1/tools");

  function choices(all: ListedTool[]): ReactNode {
    const chosen = tools ?? inherited ?? all.filter(({ isDefault }) => isDefault).map(({ name }) => name);
    const servers = [...new Set(all.flatMap(({ server }) => server ?? []))];
    const unavailable = chosen.filter(
      (name) => !all.some((tool) => tool.name === name || name === allOf(tool.server ?? "")),
    );
    const box = (name: string, label: string, hint?: string, covered = false): ReactNode => (
      <CheckField
        key={name}
        label={label}
        hint={hint}
        value={covered || chosen.includes(name)}
        disabled={covered}
        onChange={(on) => onChange({ tools: on ? [...chosen, name] : chosen.filter((other) => other !== name) })}
      />
    );
    const boxes = (server?: string): ReactNode =>
      all
        .filter((tool) => tool.server === server && !comesWithTables(tool))
        .map((tool) =>
          box(
            tool.name,
            nameOf(tool.name),
            tool.permission === "never" ? translate("isNever") : hintOf(tool),
            server !== undefined && chosen.includes(allOf(server)),
          ),
        );
    return (
      <div className="tool-choices">
        {boxes()}
        {unavailable.map((name) => box(name, nameOf(name), translate("away")))}
        {servers.map((server) => (
          <div key={server}>
            {box(allOf(server), translate("allOf", { server }))}
            <div className="tool-choices">{boxes(server)}</div>
          </div>
        ))}
      </div>
    );
  }

  return (
    <>
      <p className="hint">
        {translate(tools ? "chosen" : "inherited")}{" "}
        {tools && (
          <button type="button" className="link" onClick={() => onChange({ tools: undefined })}>
            {translate("reset")}
          </button>
        )}
      </p>
      <Loaded resource={resource}>{({ items }) => choices(items)}</Loaded>
      <NumberField
        label={translate("maxSteps")}
        hint={translate("maxStepsHint")}
        min={1}
        max={100}
        value={maxSteps}
        onChange={(steps) => onChange({ maxSteps: steps })}
      />
    </>
  );
}

import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { AreaField, Group, SelectField, TextField } from "@/components/kit/controls/inputs";
import { Rows } from "@/components/kit/controls/rows";
import { Preview } from "@/components/widgets/templates/template-fill";
import { useRendering } from "@/components/widgets/templates/use-rendering";
import { VariableSettings } from "@/components/widgets/templates/variable-settings";
import type { Template, Variable } from "@/lib/conversations/templates/template";
import type { FieldsProps } from "./fields-props";

const COMMON_DELIMITERS = ["{ }", "{{ }}", "< >", "[[ ]]", "${ }"];

export function TemplateFields({ body, change }: FieldsProps<Template>): ReactNode {
  const translate = useTranslations("templates");
  const { text, delimiters, examples } = body;
  const [open, close] = delimiters ?? [];
  const [custom, setCustom] = useState(delimiters !== null && !COMMON_DELIMITERS.includes(delimiters.join(" ")));
  const rendering = useRendering(
    text.trim()
      ? {
          name: body.name.trim() || "…",
          text,
          delimiters,
          variables: body.variables.filter(({ type, choices }) => type !== "choice" || choices?.length),
        }
      : undefined,
  );
  const variables = (rendering.last?.variables ?? body.variables).map(
    (found) => body.variables.find(({ name }) => name === found.name) ?? found,
  );

  function chooseDelimiters(choice: string): void {
    setCustom(choice === "custom");
    if (choice === "none") change({ delimiters: null });
    else if (choice === "custom") change({ delimiters: delimiters ?? ["{", "}"] });
    else change({ delimiters: choice.split(" ") as [string, string] });
  }

  function variableFields(variable: Variable): ReactNode {
    const { name } = variable;
    const set = (fields: Partial<Variable>): void =>
      change({
        variables: [
          ...body.variables.filter(
            (other) => other.name !== name && variables.some((used) => used.name === other.name),
          ),
          { ...variable, ...fields },
        ],
      });
    return (
      <div key={name} className="entry" role="group" aria-label={name}>
        <div>
          <code>{name}</code>
          <VariableSettings variable={variable} onChange={set} />
        </div>
      </div>
    );
  }

  return (
    <>
      <AreaField
        label={translate("text")}
        hint={
          delimiters
            ? translate("syntax", { variable: `${open}name${close}`, include: `${open}> Summarize${close}` })
            : undefined
        }
        className="input tall"
        required
        value={text}
        onChange={(text) => change({ text })}
      />
      <div className="columns">
        <SelectField
          label={translate("delimiters")}
          choices={[
            ...COMMON_DELIMITERS.map((pair) => [pair, pair.replace(" ", "name")] as const),
            ["custom", translate("custom")],
            ["none", translate("noDelimiters")],
          ]}
          value={custom ? "custom" : (delimiters?.join(" ") ?? "none")}
          onChange={chooseDelimiters}
        />
        {custom && (
          <TextField
            label={translate("opening")}
            required
            value={open}
            onChange={(typed) => change({ delimiters: [typed, close ?? ""] })}
          />
        )}
        {custom && (
          <TextField
            label={translate("closing")}
            required
            value={close}
            onChange={(typed) => change({ delimiters: [open ?? "", typed] })}
          />
        )}
      </div>
      <Preview rendering={rendering} />
      {variables.length > 0 && (
        <Group title={translate("variables")} count={variables.length}>
          {variables.map(variableFields)}
        </Group>
      )}
      <Group title={translate("examples")} count={examples.length}>
        <Rows
          items={examples}
          blank={{ user: "", assistant: "" }}
          addLabel={translate("addExample")}
          onChange={(examples) => change({ examples })}
        >
          {({ user, assistant }, set) => (
            <>
              <AreaField label={translate("exampleUser")} required value={user} onChange={(user) => set({ user })} />
              <AreaField
                label={translate("exampleAssistant")}
                required
                value={assistant}
                onChange={(assistant) => set({ assistant })}
              />
            </>
          )}
        </Rows>
      </Group>
    </>
  );
}

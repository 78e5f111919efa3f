import { Menu } from "@base-ui/react/menu";
import { Check } from "lucide-react";
import Link from "next/link";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { type Resource, useApi } from "@/components/kit/api/use-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { PersonaIcon } from "@/components/kit/controls/persona-icon";
import { useCatalog } from "@/components/kit/state/shell-data";
import { useToolHint } from "@/components/widgets/tools/tool-hints";
import { useToolName } from "@/components/widgets/tools/tool-names";
import type { ChatSteering } from "../use-chat-settings";

interface Choice {
  id: string;
  name: string;
  hint: string;
  icon?: ReactNode;
  checked: boolean;
  disabled?: boolean;
  onChange(checked: boolean): void;
}

interface ListProps {
  resource: Resource<unknown>;
  choices: Choice[];
  /** People choose several, so choosing leaves the menu open. */
  staysOpen?: boolean;
  /** Where they are made and changed. */
  manage: { href: string; label: string };
}

function ChoiceList({ resource: { value, failure }, choices, staysOpen, manage }: ListProps): ReactNode {
  const translate = useTranslations("composer");
  const failureText = useFailureText();
  const note = failure ? failureText(failure) : translate(value ? "nothingToChoose" : "loading");
  return (
    <>
      {choices.length === 0 && (
        <Menu.Item className="option hint" disabled>
          {note}
        </Menu.Item>
      )}
      {choices.map(({ id, name, hint, icon, checked, disabled, onChange }) => (
        <Menu.CheckboxItem
          key={id}
          className="option menu-choice"
          label={name}
          checked={checked}
          disabled={disabled}
          closeOnClick={!staysOpen}
          onCheckedChange={onChange}
        >
          {icon}
          <span className="choice-text">
            <span className="truncated" dir="auto">
              {name}
            </span>
            <span className="hint" dir="auto">
              {hint}
            </span>
          </span>
          <Check />
        </Menu.CheckboxItem>
      ))}
      {value !== undefined && (
        <Menu.Item className="option manage" render={<Link href={manage.href} prefetch={false} />}>
          {manage.label}
        </Menu.Item>
      )}
    </>
  );
}

const toggled = (list: string[], item: string, on: boolean): string[] =>
  on ? [...new Set([...list, item])] : list.filter((other) => other !== item);

export function PersonaChoices({ steering }: { steering: ChatSteering }): ReactNode {
  const translate = useTranslations("composer");
  const resource = useApi("GET /v1/personas");
  const choices = (resource.value?.items ?? []).map((persona): Choice => ({
    id: persona.id,
    name: persona.name,
    icon: <PersonaIcon icon={persona.icon} />,
    hint: persona.description,
    checked: persona.id === steering.settings.persona,
    onChange: (on) => (on ? steering.choosePersona(persona) : steering.change({ persona: undefined })),
  }));
  const manage = { href: "/library?tab=personas", label: translate("editPersonas") };
  return <ChoiceList resource={resource} choices={choices} manage={manage} />;
}

export function CollectionChoices({ steering: { settings, inForce, change } }: { steering: ChatSteering }): ReactNode {
  const translate = useTranslations("composer");
  const resource = useApi("GET /v1/collections");
  const chosen = settings.collectionIds ?? [];
  const choices = (resource.value?.items ?? []).map(({ id, name, files }): Choice => {
    const isPersonas = inForce?.collections.some((each) => each.id === id && !each.isChosen) ?? false;
    return {
      id,
      name,
      hint: isPersonas ? translate("notTheChats") : translate("documents", { count: files }),
      checked: isPersonas || chosen.includes(id),
      disabled: isPersonas,
      onChange: (on) => change({ collectionIds: toggled(chosen, id, on) }),
    };
  });
  const manage = { href: "/library?tab=knowledge", label: translate("editKnowledge") };
  return <ChoiceList resource={resource} choices={choices} manage={manage} />;
}

/** A server's tools are one choice here. Chat settings has them one by one. */
export function ToolChoices({ steering: { settings, inForce, model, change } }: { steering: ChatSteering }): ReactNode {
  const translate = useTranslations("composer");
  const nameOf = useToolName();
  const hintOf = useToolHint();
  const resource = useApi("GET /v1/tools");
  const cannotCall = useCatalog().models?.find(({ id }) => id === model)?.tools === false;
  const tools = (resource.value?.items ?? []).filter(({ permission }) => permission !== "never");
  const chosen = settings.tools ?? inForce?.tools.map(({ name }) => name) ?? [];

  const single = tools
    // Web search has a switch of its own.
    .filter(({ name, server }) => !server && (name !== "web_search" || chosen.includes(name)))
    .map((tool): Choice => ({
      id: tool.name,
      name: nameOf(tool.name),
      hint: hintOf(tool),
      checked: chosen.includes(tool.name),
      onChange: (on) => change({ tools: toggled(chosen, tool.name, on) }),
    }));
  const servers = [...new Set(tools.flatMap(({ server }) => server ?? []))].map((server): Choice => {
    const all = `${server}__*`;
    const others = chosen.filter((name) => !name.startsWith(`${server}__`));
    return {
      id: all,
      name: nameOf(all),
      hint: translate("toolCount", { count: tools.filter((tool) => tool.server === server).length }),
      checked: others.length < chosen.length,
      onChange: (on) => change({ tools: toggled(others, all, on) }),
    };
  });

  if (cannotCall)
    return (
      <Menu.Item className="option hint" disabled>
        {translate("cannotUseTools")}
      </Menu.Item>
    );
  const manage = { href: "/settings?tab=tools", label: translate("editTools") };
  return <ChoiceList resource={resource} choices={[...single, ...servers]} staysOpen manage={manage} />;
}

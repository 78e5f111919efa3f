import { BookOpen, SlidersHorizontal, Wrench, X } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { lazyPart } from "@/components/kit/browser/lazy-part";
import { rescueFocus } from "@/components/kit/browser/rescue-focus";
import { useToolName } from "@/components/widgets/tools/tool-names";
import type { ConversationSettings } from "@/lib/base/domain/steering";
import type { ChatSteering } from "../use-chat-settings";

const PersonaIcon = lazyPart(async () => (await import("@/components/kit/controls/persona-icon")).PersonaIcon);

interface ChipProps {
  icon: ReactNode;
  name: string;
  title?: string;
  /** Absent if it is not this chat's to remove. */
  onRemove?(): void;
}

function Chip({ icon, name, title, onRemove }: ChipProps): ReactNode {
  const translate = useTranslations("attach");
  function remove(): void {
    onRemove?.();
    rescueFocus(".composer textarea");
  }
  return (
    <li className="chip" title={title}>
      {icon}
      <span className="truncated" dir="auto">
        {name}
      </span>
      {onRemove && (
        <button type="button" aria-label={translate("remove", { name })} onClick={remove}>
          <X />
        </button>
      )}
    </li>
  );
}

/** Whether the chat has settings that no other chip and no switch shows. */
function hasOtherSettings({ system, options, advisors, maxSteps }: ConversationSettings): boolean {
  const hasOptions = Object.entries(options ?? {}).some(
    ([name, value]) => name !== "reasoningEffort" && value !== undefined,
  );
  return Boolean(system || hasOptions || advisors?.length || maxSteps);
}

/** The persona, knowledge and tools that the next reply will have. */
export function InForceChips({ steering }: { steering: ChatSteering }): ReactNode {
  const translate = useTranslations("composer");
  const toolName = useToolName();
  const { settings, inForce, change, openSettings } = steering;
  const { persona, collections = [], tools = [] } = inForce ?? {};
  const starters = tools.filter(({ isStarter }) => isStarter).map(({ name }) => name);
  const isGrouped = starters.length > 2;
  const singleTools = tools.filter(({ isStarter }) => !isStarter || !isGrouped);

  function removeTools(removed: string[]): void {
    const names = settings.tools ?? tools.map(({ name }) => name);
    change({ tools: names.filter((name) => !removed.includes(name)) });
  }

  function removeCollection(id: string): void {
    const kept = settings.collectionIds?.filter((other) => other !== id);
    change({ collectionIds: kept?.length ? kept : undefined });
  }

  return (
    <ul className="chips" aria-label={translate("inForce")}>
      {persona && (
        <Chip
          icon={<PersonaIcon icon={persona.icon} />}
          name={persona.name ?? translate("personaGone")}
          title={persona.isChosen ? undefined : translate("notTheChats")}
          onRemove={persona.isChosen ? () => change({ persona: undefined }) : undefined}
        />
      )}
      {collections.map(({ id, name, isChosen }) => (
        <Chip
          key={id}
          icon={<BookOpen />}
          name={name ?? translate("collectionGone")}
          title={isChosen ? undefined : translate("notTheChats")}
          onRemove={isChosen ? () => removeCollection(id) : undefined}
        />
      ))}
      {isGrouped && (
        <Chip
          icon={<Wrench />}
          name={translate("toolCount", { count: starters.length })}
          title={starters.map(toolName).join(", ")}
          onRemove={() => removeTools(starters)}
        />
      )}
      {singleTools.map(({ name }) => (
        <Chip key={name} icon={<Wrench />} name={toolName(name)} onRemove={() => removeTools([name])} />
      ))}
      {hasOtherSettings(settings) && (
        <li>
          <button type="button" className="chip" onClick={openSettings}>
            <SlidersHorizontal />
            {translate(settings.system ? "ownInstructions" : "ownSettings")}
          </button>
        </li>
      )}
    </ul>
  );
}

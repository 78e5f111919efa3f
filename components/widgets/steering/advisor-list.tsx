import { ArrowDown, ArrowUp } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { useServerText } from "@/components/kit/api/use-server-text";
import { IconButton } from "@/components/kit/controls/icon-button";
import { CheckField, Group } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { Notice } from "@/components/kit/controls/notice";
import type { AdvisorUse } from "@/lib/base/domain/steering";
import { AdvisorParams, type OfferedAdvisor } from "./advisor-params";

interface Props {
  uses: AdvisorUse[] | undefined;
  onChange(uses: AdvisorUse[]): void;
  /** Whose list this is. A persona's or a conversation's list holds only its differences from the installation's. */
  layer: "installation" | "persona" | "conversation";
}

export function useAdvisorName(): (name: string) => string {
  const translate = useTranslations("advisors.names");
  return (name) => (translate.has(name as "guard") ? translate(name as "guard") : name);
}

export function AdvisorList({ uses = [], onChange, layer }: Props): ReactNode {
  const translate = useTranslations("advisors");
  const serverText = useServerText();
  const nameOf = useAdvisorName();
  const offered = useApi("GET /v1/advisors");

  function entry(advisor: OfferedAdvisor): ReactNode {
    const { name, builtIn, description, guard } = advisor;
    const index = uses.findIndex((use) => use.name === name);
    const use = uses[index];
    const inherited = layer !== "installation" && advisor.enabled;
    const locked = inherited && guard;
    const on = locked || (use ? use.enabled !== false : inherited);
    const put = (fields: Partial<AdvisorUse>): void =>
      onChange(use ? uses.with(index, { ...use, ...fields }) : [...uses, { name, ...fields }]);
    function switchTo(enabled: boolean): void {
      const isRedundant = use && !use.params && enabled === inherited;
      if (isRedundant) onChange(uses.toSpliced(index, 1));
      else put({ enabled });
    }
    const about = builtIn ? translate(`hints.${name as "guard"}`) : description;
    const canMove = on && use && layer !== "conversation" && uses.length > 1;
    const move = (to: number): void => onChange(uses.toSpliced(index, 1).toSpliced(to, 0, use as AdvisorUse));
    return (
      <div key={name} className="entry" role="group" aria-label={nameOf(name)}>
        <div>
          <CheckField
            label={nameOf(name)}
            hint={locked ? translate("locked") : about}
            disabled={locked}
            value={on}
            onChange={switchTo}
          />
          {on && !locked && (
            <Group title={translate("settings")} open={guard}>
              <AdvisorParams advisor={advisor} params={use?.params} onChange={(params) => put({ params })} />
            </Group>
          )}
        </div>
        {canMove && (
          <>
            <IconButton
              icon={ArrowUp}
              label={translate("earlier")}
              disabled={index === 0}
              onClick={() => move(index - 1)}
            />
            <IconButton
              icon={ArrowDown}
              label={translate("later")}
              disabled={index === uses.length - 1}
              onClick={() => move(index + 1)}
            />
          </>
        )}
      </div>
    );
  }

  return (
    <Loaded resource={offered}>
      {({ items, problems }) => {
        const listed = uses.map(
          ({ name }) =>
            items.find((advisor) => advisor.name === name) ?? {
              name,
              description: translate("gone"),
              builtIn: false,
              guard: false,
              enabled: false,
              parameters: null,
            },
        );
        const others = items.filter(({ name }) => !uses.some((use) => use.name === name));
        const first = others.filter(({ enabled }) => enabled && layer !== "installation");
        const ordered = [...first, ...listed, ...others.filter((advisor) => !first.includes(advisor))];
        return (
          <>
            {layer === "installation" &&
              problems.map((problem) => (
                <Notice key={problem} kind="error">
                  {serverText(problem)}
                </Notice>
              ))}
            {ordered.map(entry)}
          </>
        );
      }}
    </Loaded>
  );
}

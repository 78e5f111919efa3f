import { Download } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { addressOf } from "@/components/kit/api/request";
import type { QueryOf } from "@/components/kit/api/routes";
import { useApi } from "@/components/kit/api/use-api";
import { CheckField, SelectField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { Section } from "@/components/kit/controls/section";
import { useShell } from "@/components/kit/state/shell-context";
import { useModelName } from "@/components/widgets/models/model-name";
import type { UsageLine } from "@/lib/access/usage/report";
import { PricesDialog } from "./prices-dialog";
import { type Measure, measures, UsageChart, UsageTable, useFigures } from "./usage-views";

const PERIODS = ["7", "30", "90", "365"];
const DAY_MS = 86_400_000;

const daysUntilToday = (count: number): string[] =>
  Array.from({ length: count }, (_, index) =>
    new Date(Date.now() - (count - 1 - index) * DAY_MS).toISOString().slice(0, 10),
  );

function Budgets(): ReactNode {
  const translate = useTranslations("usage");
  const { dollars, whole } = useFigures();
  const account = useApi("GET /v1/account");
  return account.value?.budgets.map(({ of, unit, limit, spent }) => {
    const figure = unit === "usd" ? dollars : whole;
    return (
      <label key={of + unit} className="budget">
        {translate(`budgets.${of}.${unit}`, { spent: figure(spent), limit: figure(limit) })}
        <meter max={limit} high={limit * 0.8} optimum={0} value={spent} />
      </label>
    );
  });
}

type Grouping = NonNullable<QueryOf<"GET /v1/usage">["by"]>;

/** Returns a function that gives each line a name for people, in the place of an id. */
function useNamedLines(by: Grouping): (lines: UsageLine[]) => UsageLine[] {
  const translate = useTranslations("usage");
  const modelName = useModelName();
  function nameOf({ name, group }: UsageLine): string {
    if (name) return name;
    if (by === "model" && group) return modelName(group);
    if (by === "purpose" && translate.has(`purposes.${group as "reply"}`))
      return translate(`purposes.${group as "reply"}`);
    if (by === "key") return translate(group ? "unnamedKey" : "noKey");
    if (by === "user" || by === "workspace") return translate("deleted");
    return group ?? "–";
  }
  return (lines) => lines.map((line) => ({ ...line, name: nameOf(line) }));
}

export function UsageTab(): ReactNode {
  const translate = useTranslations("usage");
  const { admin, team } = useShell();
  const [period, setPeriod] = useState("30");
  const [by, setBy] = useState<Grouping>("day");
  const named = useNamedLines(by);
  const [measure, setMeasure] = useState<Measure>("tokens");
  const [everyone, setEveryone] = useState(admin);
  const [pricing, setPricing] = useState(false);
  const days = daysUntilToday(Number(period));
  const query = { by, from: days[0], everyone };
  const usage = useApi("GET /v1/usage", { query });
  const coversTeam = team && everyone;
  const groups = (["day", "model", "user", "key", "endUser", "purpose", "workspace"] as const).filter((each) => {
    const needsTeam = each === "user" || each === "workspace";
    return coversTeam || !needsTeam;
  });
  return (
    <Section title={translate("title")}>
      <Budgets />
      <div className="columns">
        <SelectField<Measure>
          label={translate("measure")}
          choices={measures.map((each) => [each, translate(each)])}
          value={measure}
          onChange={setMeasure}
        />
        <SelectField<typeof by>
          label={translate("by")}
          choices={groups.map((each) => [each, translate(`groups.${each}`)])}
          value={by}
          onChange={setBy}
        />
        <SelectField
          label={translate("period")}
          choices={PERIODS.map((days) => [days, translate("days", { days })])}
          value={period}
          onChange={setPeriod}
        />
      </div>
      {admin && team && (
        <CheckField
          label={translate("everyone")}
          value={everyone}
          onChange={(on) => {
            setEveryone(on);
            setBy("day");
          }}
        />
      )}
      <Loaded resource={usage}>
        {({ items }) =>
          items.length === 0 ? (
            <p className="provider hint">{translate("none")}</p>
          ) : (
            <>
              <UsageChart lines={named(items)} measure={measure} days={by === "day" ? days : undefined} />
              <UsageTable
                lines={named(by === "day" ? items.toReversed() : items)}
                heading={translate(`groups.${by as "day"}`)}
              />
              <p className="hint">{translate("legend")}</p>
            </>
          )
        }
      </Loaded>
      <div className="row">
        <a className="button" href={`/api${addressOf("GET /v1/usage/export", { query })}`} download>
          <Download />
          CSV
        </a>
        {admin && (
          <button className="button" onClick={() => setPricing(true)}>
            {translate("prices")}
          </button>
        )}
      </div>
      {pricing && <PricesDialog onClose={() => setPricing(false)} />}
    </Section>
  );
}

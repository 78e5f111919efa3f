import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { lazyPart } from "@/components/kit/browser/lazy-part";
import { asQueryResult, chartOf, isQuery } from "@/lib/base/drawings/query-chart";
import type { ToolRun } from "@/lib/base/message/tool-parts";
import { Json, OutcomeView, Stored } from "./outcome-view";
import { firstName } from "./tool-names";

const QueryResultView = lazyPart(
  async () => (await import("@/components/widgets/tables/query-result")).QueryResultView,
);

/** What was sent to a tool, and what it gave. SQL and code are shown as they were written, and rows as a table. */
export function CallDetails({ run }: { run: ToolRun }): ReactNode {
  const translate = useTranslations("call");
  const { name, arguments: values, outcome } = run;
  const isProgram = firstName(name) === "run_javascript" && typeof values.code === "string";
  const { output, value } = ((isProgram && outcome?.result) || {}) as { output?: unknown; value?: unknown };

  function sent(): ReactNode {
    if (isQuery(run)) return <Json label="SQL" value={values.sql} />;
    if (isProgram) return <Json label="JavaScript" value={values.code} />;
    return name && <Json label={translate("sentTo", { name })} value={values} />;
  }

  function given(): ReactNode {
    if (!outcome) return null;
    if (typeof output === "string")
      return (
        <>
          {output && <Json label={translate("output")} value={output} />}
          {(value !== null || !output) && <Json label={translate("result")} value={value} />}
        </>
      );
    if (!isQuery(run) || outcome.error !== undefined) return <OutcomeView outcome={outcome} />;
    return (
      <Stored value={outcome.result}>
        {(loaded) => {
          const result = asQueryResult(loaded);
          return result ? <QueryResultView result={result} chart={chartOf(run)} /> : <OutcomeView outcome={outcome} />;
        }}
      </Stored>
    );
  }

  return (
    <>
      {sent()}
      {given()}
    </>
  );
}

import { useTranslations } from "next-intl";
import { type ReactNode, useMemo, useState } from "react";
import { Notice } from "@/components/kit/controls/notice";
import { isDoubtful } from "@/lib/base/domain/doubts";
import type { Evidence } from "@/lib/base/domain/extraction";
import { type Cell, cellText } from "@/lib/content/tables/flatten";
import type { Row } from "@/lib/features/extraction/read-extractions";
import { type Correct, ValueForm } from "./correction-form";
import { DataTable } from "./data-view";
import { SourceText } from "./source-text";
import { ValueText } from "./value-text";

function hintFor(evidence: Evidence | undefined): "checked" | "notFoundHint" | "ownWords" | undefined {
  if (evidence?.corrected) return "checked";
  if (!evidence || evidence.found) return undefined;
  return isDoubtful(evidence) ? "notFoundHint" : "ownWords";
}

/** A finished row's data beside its text. Choosing a value shows its place, and offers to correct it. */
export function CheckedResult({ row, correct }: { row: Row; correct: Correct }): ReactNode {
  const translate = useTranslations("evidence");
  const label = useTranslations("extract")("result");
  const { data, evidence, text, recognizedText } = row;
  const [chosen, setChosen] = useState<Cell>();
  const evidenceAt = useMemo(() => new Map(evidence?.map((each) => [each.path, each])), [evidence]);
  const place = chosen && evidenceAt.get(chosen.path);
  const hint = hintFor(place);
  const doubts = evidence?.filter(isDoubtful).length ?? 0;

  async function save(path: string, value: unknown): ReturnType<Correct> {
    const result = await correct(path, value);
    if (!result.failure) setChosen(value === undefined ? undefined : { path, value });
    return result;
  }
  function show(cell: Cell): ReactNode {
    const own = evidenceAt.get(cell.path);
    return (
      <button type="button" className="value" aria-pressed={cell.path === chosen?.path} onClick={() => setChosen(cell)}>
        <ValueText text={cellText(cell.value) || "–"} evidence={own && [own]} />
      </button>
    );
  }
  return (
    <>
      {doubts > 0 && <Notice kind="info">{translate("doubts", { count: doubts })}</Notice>}
      <div className="checked-result">
        <div className="stack">
          <DataTable label={label} data={data} show={show} />
          {chosen && (
            <ValueForm
              key={`${chosen.path} ${String(chosen.value)}`}
              cell={chosen}
              hint={hint && translate(hint)}
              correct={save}
            />
          )}
        </div>
        <SourceText text={recognizedText ?? text} place={place} />
      </div>
    </>
  );
}

import { Check, TriangleAlert } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { isDoubtful } from "@/lib/base/domain/doubts";
import type { Evidence } from "@/lib/base/domain/extraction";

/** A value, with a sign if some of its evidence is missing, or if the user has checked it. */
export function ValueText({ text, evidence = [] }: { text: string; evidence: Evidence[] | undefined }): ReactNode {
  const translate = useTranslations("evidence");
  const hasDoubt = evidence.some(isDoubtful);
  const Sign = hasDoubt ? TriangleAlert : Check;
  const label = translate(hasDoubt ? "notFound" : "checked");
  if (!hasDoubt && !evidence.some(({ corrected }) => corrected)) return text;
  return (
    <span className="signed-value" data-doubtful={hasDoubt} title={label}>
      <Sign role="img" aria-hidden={false} aria-label={label} />
      {text}
    </span>
  );
}
